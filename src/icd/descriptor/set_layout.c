#include "icd/descriptor/set_layout.h"

#include "icd/physical/physical_device.h"
#include "icd/resource/sampler.h"

#include <stdlib.h>

enum {
    BINDING_ALIGNMENT_B = 16
};

static enum tp_binding_kind kind_of(VkDescriptorType type)
{
    switch (type) {
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
        return TP_BINDING_BUFFER;
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC:
        return TP_BINDING_DYNAMIC_BUFFER;
    case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK:
        return TP_BINDING_INLINE_BLOCK;
    default:
        return TP_BINDING_IMAGE;
    }
}

uint32_t tp_binding_stride_B(enum tp_binding_kind kind)
{
    if (kind == TP_BINDING_INLINE_BLOCK)
        return 1;
    return kind == TP_BINDING_IMAGE ? sizeof(struct tp_image_descriptor)
                                    : sizeof(struct tp_buffer_descriptor);
}

uint32_t tp_binding_find(const struct tp_binding_layout *bindings, uint32_t count, uint32_t number)
{
    uint32_t low = 0;
    uint32_t high = count;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (bindings[middle].binding < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static VkDescriptorBindingFlags flags_of(const VkDescriptorSetLayoutCreateInfo *info,
                                         uint32_t index)
{
    const VkDescriptorSetLayoutBindingFlagsCreateInfo *flags =
        TP_FIND(info, DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO);
    return flags && index < flags->bindingCount ? flags->pBindingFlags[index] : 0;
}

/* The binding whose size each set chooses, or NULL. */
static const VkDescriptorSetLayoutBinding *
variable_binding(const VkDescriptorSetLayoutCreateInfo *info)
{
    for (uint32_t i = 0; i < info->bindingCount; i++) {
        if (flags_of(info, i) & VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT)
            return &info->pBindings[i];
    }
    return NULL;
}

static uint64_t binding_size_B(enum tp_binding_kind kind, uint32_t count)
{
    return tp_round_up((uint64_t)count * tp_binding_stride_B(kind), BINDING_ALIGNMENT_B);
}

/* How many more bytes the set could take; negative when it is too large. */
static int64_t room_B(const VkDescriptorSetLayoutCreateInfo *info)
{
    int64_t room = TP_MAX_RESOURCE_B / 2;
    uint64_t dynamic_buffer_count = 0;
    for (uint32_t i = 0; i < info->bindingCount; i++) {
        enum tp_binding_kind kind = kind_of(info->pBindings[i].descriptorType);
        room -= (int64_t)binding_size_B(kind, info->pBindings[i].descriptorCount);
        if (kind == TP_BINDING_DYNAMIC_BUFFER)
            dynamic_buffer_count += info->pBindings[i].descriptorCount;
    }
    return dynamic_buffer_count > TP_MAX_DYNAMIC_BUFFERS ? -1 : room;
}

void tp_GetDescriptorSetLayoutSupport(VkDevice device, const VkDescriptorSetLayoutCreateInfo *info,
                                      VkDescriptorSetLayoutSupport *support)
{
    int64_t room = room_B(info);
    support->supported = room >= 0;

    VkDescriptorSetVariableDescriptorCountLayoutSupport *variable_support =
        TP_FIND(support, DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_LAYOUT_SUPPORT);
    if (!variable_support)
        return;
    variable_support->maxVariableDescriptorCount = 0;
    const VkDescriptorSetLayoutBinding *variable = variable_binding(info);
    if (variable && room >= 0) {
        enum tp_binding_kind kind = kind_of(variable->descriptorType);
        uint64_t fitting =
            (room + binding_size_B(kind, variable->descriptorCount)) / tp_binding_stride_B(kind);
        uint64_t limit =
            kind == TP_BINDING_INLINE_BLOCK ? TP_MAX_INLINE_BLOCK_B : TP_MAX_SET_DESCRIPTORS;
        variable_support->maxVariableDescriptorCount = (uint32_t)TP_MIN(fitting, limit);
    }
}

static int compare_numbers(const void *left, const void *right)
{
    uint32_t a = ((const struct tp_binding_layout *)left)->binding;
    uint32_t b = ((const struct tp_binding_layout *)right)->binding;
    return (a > b) - (a < b);
}

static void append_bindings(struct tp_descriptor_layout *layout, bool dynamic)
{
    for (uint32_t i = 0; i < layout->binding_count; i++) {
        struct tp_binding_layout *binding = &layout->bindings[i];
        if ((binding->kind == TP_BINDING_DYNAMIC_BUFFER) == dynamic) {
            binding->offset_B = layout->size_B;
            layout->size_B += (uint32_t)binding_size_B(binding->kind, binding->count);
            layout->dynamic_buffer_count += dynamic ? binding->count : 0;
        }
    }
}

static bool copy_immutable_samplers(struct tp_descriptor_layout *layout,
                                    const VkDescriptorSetLayoutBinding *binding)
{
    /* For other types the pointer may be anything. */
    bool takes_samplers = binding->descriptorType == VK_DESCRIPTOR_TYPE_SAMPLER ||
                          binding->descriptorType == VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER;
    if (!takes_samplers || !binding->descriptorCount || !binding->pImmutableSamplers)
        return true;

    struct tp_sampler_descriptor *samplers =
        tp_arena_alloc(&layout->arena, binding->descriptorCount * sizeof(*samplers));
    for (uint32_t i = 0; samplers && i < binding->descriptorCount; i++)
        samplers[i] = tp_sampler_from(binding->pImmutableSamplers[i])->descriptor;
    uint32_t index = tp_binding_find(layout->bindings, layout->binding_count, binding->binding);
    layout->immutable_samplers[index] = samplers;
    return samplers;
}

static bool describe_bindings(struct tp_descriptor_layout *layout,
                              const VkDescriptorSetLayoutCreateInfo *info)
{
    layout->bindings =
        tp_arena_alloc(&layout->arena, info->bindingCount * sizeof(*layout->bindings));
    layout->immutable_samplers = (struct tp_sampler_descriptor **)tp_arena_alloc(
        &layout->arena, info->bindingCount * sizeof(void *));
    if (!layout->bindings || !layout->immutable_samplers)
        return false;

    for (uint32_t i = 0; i < info->bindingCount; i++) {
        const VkDescriptorSetLayoutBinding *binding = &info->pBindings[i];
        if (binding->descriptorCount) {
            layout->bindings[layout->binding_count++] = (struct tp_binding_layout){
                .binding = binding->binding,
                .kind = kind_of(binding->descriptorType),
                .type = binding->descriptorType,
                .count = binding->descriptorCount,
                .is_partially_bound =
                    (flags_of(info, i) & VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT) != 0,
            };
        }
    }
    qsort(layout->bindings, layout->binding_count, sizeof(*layout->bindings), compare_numbers);
    append_bindings(layout, true);
    append_bindings(layout, false);

    const VkDescriptorSetLayoutBinding *variable = variable_binding(info);
    layout->has_variable_count = variable && variable->descriptorCount;
    for (uint32_t i = 0; i < info->bindingCount; i++) {
        if (!copy_immutable_samplers(layout, &info->pBindings[i]))
            return false;
    }
    return true;
}

VkResult tp_CreateDescriptorSetLayout(VkDevice device, const VkDescriptorSetLayoutCreateInfo *info,
                                      const VkAllocationCallbacks *allocator,
                                      VkDescriptorSetLayout *handle)
{
    if (room_B(info) < 0)
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;

    struct tp_descriptor_layout *layout =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_DESCRIPTOR_SET_LAYOUT, sizeof(*layout));
    if (!layout)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    layout->arena = tp_object_arena(&layout->object);
    layout->is_pushed = info->flags & VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR;
    if (!describe_bindings(layout, info)) {
        tp_DestroyDescriptorSetLayout(device, (VkDescriptorSetLayout)layout, allocator);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    *handle = (VkDescriptorSetLayout)layout;
    return VK_SUCCESS;
}

void tp_DestroyDescriptorSetLayout(VkDevice device, VkDescriptorSetLayout handle,
                                   const VkAllocationCallbacks *allocator)
{
    if (handle)
        tp_arena_release(&tp_descriptor_layout_from(handle)->arena);
    tp_object_destroy(handle);
}
