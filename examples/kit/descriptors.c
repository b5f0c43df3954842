#include "kit_internal.h"

static VkDescriptorSetLayout create_layout(struct kit *kit, const struct kit_binding *bindings,
                                           size_t count)
{
    VkDescriptorSetLayoutBinding *slots = kit_alloc(kit, count * sizeof(*slots));
    uint32_t slot_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (bindings[i].same_binding && slot_count) {
            slots[slot_count - 1].descriptorCount++;
            continue;
        }
        const bool input = bindings[i].type == VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT;
        slots[slot_count] = (VkDescriptorSetLayoutBinding){
            .binding = slot_count,
            .descriptorType = bindings[i].type,
            .descriptorCount = 1,
            .stageFlags = KIT_OR(bindings[i].stages,
                                 input ? VK_SHADER_STAGE_FRAGMENT_BIT : VK_SHADER_STAGE_ALL),
        };
        slot_count++;
    }

    const VkDescriptorSetLayoutCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
        .bindingCount = slot_count,
        .pBindings = slots,
    };
    VkDescriptorSetLayout layout;
    KIT_CHECK(vkCreateDescriptorSetLayout(kit->device, &info, NULL, &layout));
    KIT_OWN(kit, DESCRIPTOR_SET_LAYOUT, layout);
    return layout;
}

static VkDescriptorPool create_pool(struct kit *kit, const struct kit_binding *bindings,
                                    size_t count)
{
    VkDescriptorPoolSize *sizes = kit_alloc(kit, count * sizeof(*sizes));
    for (size_t i = 0; i < count; i++)
        sizes[i] = (VkDescriptorPoolSize){bindings[i].type, 1};

    const VkDescriptorPoolCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
        .maxSets = 1,
        .poolSizeCount = (uint32_t)count,
        .pPoolSizes = sizes,
    };
    VkDescriptorPool pool;
    KIT_CHECK(vkCreateDescriptorPool(kit->device, &info, NULL, &pool));
    KIT_OWN(kit, DESCRIPTOR_POOL, pool);
    return pool;
}

static void write_descriptor(struct kit *kit, VkDescriptorSet set, uint32_t number,
                             uint32_t element, const struct kit_binding *binding)
{
    const VkDescriptorImageInfo image = {
        .sampler = binding->sampler,
        .imageView = binding->view,
        .imageLayout = KIT_OR(binding->layout, VK_IMAGE_LAYOUT_GENERAL),
    };
    const VkDescriptorBufferInfo buffer = {
        .buffer = binding->buffer ? binding->buffer->handle : VK_NULL_HANDLE,
        .offset = binding->offset_B,
        .range = KIT_OR(binding->range_B, VK_WHOLE_SIZE),
    };
    const VkWriteDescriptorSet write = {
        .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
        .dstSet = set,
        .dstBinding = number,
        .dstArrayElement = element,
        .descriptorCount = 1,
        .descriptorType = binding->type,
        .pImageInfo = &image,
        .pBufferInfo = &buffer,
        .pTexelBufferView = &binding->buffer_view,
    };
    vkUpdateDescriptorSets(kit->device, 1, &write, 0, NULL);
}

struct kit_set *kit_set(struct kit *kit, const struct kit_binding *bindings, size_t count)
{
    struct kit_set *set = kit_alloc(kit, sizeof(*set));
    set->layout = create_layout(kit, bindings, count);
    const VkDescriptorSetAllocateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
        .descriptorPool = create_pool(kit, bindings, count),
        .descriptorSetCount = 1,
        .pSetLayouts = &set->layout,
    };
    KIT_CHECK(vkAllocateDescriptorSets(kit->device, &info, &set->handle));

    uint32_t number = 0, element = 0;
    for (size_t i = 0; i < count; i++) {
        if (i > 0) {
            number += !bindings[i].same_binding;
            element = bindings[i].same_binding ? element + 1 : 0;
        }
        write_descriptor(kit, set->handle, number, element, &bindings[i]);
    }
    return set;
}
