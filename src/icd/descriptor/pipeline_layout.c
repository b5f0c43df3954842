#include "icd/descriptor/pipeline_layout.h"

static const struct tp_descriptor_layout *set_at(const VkPipelineLayoutCreateInfo *info,
                                                 uint32_t index)
{
    static const struct tp_descriptor_layout empty;
    return info->pSetLayouts[index] ? tp_descriptor_layout_from(info->pSetLayouts[index]) : &empty;
}

static void copy_sets(struct tp_pipeline_layout *layout, const VkPipelineLayoutCreateInfo *info)
{
    struct tp_binding_layout *bindings = layout->bindings;
    for (uint32_t i = 0; i < info->setLayoutCount; i++) {
        const struct tp_descriptor_layout *set = set_at(info, i);
        layout->sets[i] = (struct tp_set_layout){bindings, set->binding_count};
        for (uint32_t j = 0; j < set->binding_count; j++)
            *bindings++ = set->bindings[j];
    }
}

VkResult tp_CreatePipelineLayout(VkDevice device, const VkPipelineLayoutCreateInfo *info,
                                 const VkAllocationCallbacks *allocator, VkPipelineLayout *handle)
{
    size_t binding_count = 0;
    uint32_t dynamic_buffer_count = 0;
    const struct tp_descriptor_layout *pushed = NULL;
    for (uint32_t i = 0; i < info->setLayoutCount; i++) {
        binding_count += set_at(info, i)->binding_count;
        dynamic_buffer_count += set_at(info, i)->dynamic_buffer_count;
        if (set_at(info, i)->is_pushed)
            pushed = set_at(info, i);
    }
    if (info->setLayoutCount > TP_MAX_SETS || dynamic_buffer_count > TP_MAX_DYNAMIC_BUFFERS)
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;

    struct tp_pipeline_layout *layout =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_PIPELINE_LAYOUT,
                         sizeof(*layout) + binding_count * sizeof(layout->bindings[0]));
    if (!layout)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    copy_sets(layout, info);
    if (pushed) {
        layout->blank_push_set = tp_descriptor_set_create(&layout->object, pushed, 0);
        if (!layout->blank_push_set) {
            tp_object_destroy(layout);
            return VK_ERROR_OUT_OF_HOST_MEMORY;
        }
    }
    *handle = (VkPipelineLayout)layout;
    return VK_SUCCESS;
}

void tp_DestroyPipelineLayout(VkDevice device, VkPipelineLayout handle,
                              const VkAllocationCallbacks *allocator)
{
    if (handle)
        tp_object_destroy(tp_pipeline_layout_from(handle)->blank_push_set);
    tp_object_destroy(handle);
}
