#include "icd/descriptor/set.h"

/* Each set is an allocation of its own, so a pool never fragments, and limits only their number. */
struct tp_descriptor_pool {
    struct tp_object object;
    LIST_HEAD(, tp_descriptor_set) sets;
    uint32_t free_count;
};

TP_DEFINE_HANDLE(tp_descriptor_pool, VkDescriptorPool)

static void copy_binding(struct tp_descriptor_set *set, const struct tp_descriptor_layout *layout,
                         uint32_t index, uint32_t count)
{
    const struct tp_sampler_descriptor *samplers = layout->immutable_samplers[index];
    set->bindings[index] = layout->bindings[index];
    set->bindings[index].count = count;
    set->has_immutable_samplers[index] = samplers;

    struct tp_image_descriptor *descriptors =
        (struct tp_image_descriptor *)(set->memory + layout->bindings[index].offset_B);
    for (uint32_t i = 0; samplers && i < count; i++)
        descriptors[i].sampler = samplers[i];
}

struct tp_descriptor_set *tp_descriptor_set_create(const struct tp_object *owner,
                                                   const struct tp_descriptor_layout *layout,
                                                   uint32_t variable_count)
{
    size_t size_B = layout->size_B;
    uint32_t last_count = 0;
    if (layout->binding_count) {
        const struct tp_binding_layout *last = &layout->bindings[layout->binding_count - 1];
        last_count = layout->has_variable_count ? TP_MIN(variable_count, last->count) : last->count;
        /* Shaders bound their accesses to an inline block by the layout's size, and may load the
         * first descriptor of an array that they then do not use. */
        if (last->kind != TP_BINDING_INLINE_BLOCK)
            size_B -=
                (size_t)(last->count - TP_MAX(last_count, 1)) * tp_binding_stride_B(last->kind);
    }

    /* An inline block is read as a buffer is, so it needs the same padding. */
    size_B += TP_MEMORY_PADDING_B;
    size_t layout_B = layout->binding_count * (sizeof(struct tp_binding_layout) + sizeof(bool));
    struct tp_descriptor_set *set = tp_object_create(owner, NULL, VK_OBJECT_TYPE_DESCRIPTOR_SET,
                                                     sizeof(*set) + size_B + layout_B);
    if (!set)
        return NULL;
    set->size_B = size_B + layout_B;
    set->binding_count = layout->binding_count;
    set->dynamic_buffer_count = layout->dynamic_buffer_count;
    set->bindings = (struct tp_binding_layout *)(set->memory + size_B);
    set->has_immutable_samplers = (bool *)(set->bindings + set->binding_count);
    for (uint32_t i = 0; i < set->binding_count; i++)
        copy_binding(set, layout, i,
                     i + 1 == set->binding_count ? last_count : layout->bindings[i].count);
    return set;
}

static VkResult create_set(struct tp_descriptor_pool *pool, VkDescriptorSetLayout layout,
                           uint32_t variable_count, VkDescriptorSet *handle)
{
    if (!pool->free_count)
        return VK_ERROR_OUT_OF_POOL_MEMORY;
    struct tp_descriptor_set *set =
        tp_descriptor_set_create(&pool->object, tp_descriptor_layout_from(layout), variable_count);
    if (!set)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    LIST_INSERT_HEAD(&pool->sets, set, link);
    pool->free_count--;
    *handle = (VkDescriptorSet)set;
    return VK_SUCCESS;
}

static void destroy_set(struct tp_descriptor_pool *pool, struct tp_descriptor_set *set)
{
    LIST_REMOVE(set, link);
    pool->free_count++;
    tp_object_destroy(set);
}

VkResult tp_AllocateDescriptorSets(VkDevice device, const VkDescriptorSetAllocateInfo *info,
                                   VkDescriptorSet *sets)
{
    const VkDescriptorSetVariableDescriptorCountAllocateInfo *counts =
        TP_FIND(info, DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_ALLOCATE_INFO);
    for (uint32_t i = 0; i < info->descriptorSetCount; i++) {
        uint32_t variable_count =
            counts && counts->descriptorSetCount ? counts->pDescriptorCounts[i] : 0;
        VkResult result = create_set(tp_descriptor_pool_from(info->descriptorPool),
                                     info->pSetLayouts[i], variable_count, &sets[i]);
        if (result != VK_SUCCESS) {
            tp_FreeDescriptorSets(device, info->descriptorPool, i, sets);
            for (uint32_t j = 0; j < info->descriptorSetCount; j++)
                sets[j] = VK_NULL_HANDLE;
            return result;
        }
    }
    return VK_SUCCESS;
}

VkResult tp_FreeDescriptorSets(VkDevice device, VkDescriptorPool pool, uint32_t count,
                               const VkDescriptorSet *sets)
{
    for (uint32_t i = 0; i < count; i++) {
        if (sets[i])
            destroy_set(tp_descriptor_pool_from(pool), tp_descriptor_set_from(sets[i]));
    }
    return VK_SUCCESS;
}

VkResult tp_CreateDescriptorPool(VkDevice device, const VkDescriptorPoolCreateInfo *info,
                                 const VkAllocationCallbacks *allocator, VkDescriptorPool *handle)
{
    struct tp_descriptor_pool *pool =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_DESCRIPTOR_POOL, sizeof(*pool));
    if (!pool)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    pool->free_count = info->maxSets;
    *handle = (VkDescriptorPool)pool;
    return VK_SUCCESS;
}

VkResult tp_ResetDescriptorPool(VkDevice device, VkDescriptorPool handle,
                                VkDescriptorPoolResetFlags flags)
{
    struct tp_descriptor_pool *pool = tp_descriptor_pool_from(handle);
    while (!LIST_EMPTY(&pool->sets))
        destroy_set(pool, LIST_FIRST(&pool->sets));
    return VK_SUCCESS;
}

void tp_DestroyDescriptorPool(VkDevice device, VkDescriptorPool pool,
                              const VkAllocationCallbacks *allocator)
{
    if (pool)
        tp_ResetDescriptorPool(device, pool, 0);
    tp_object_destroy(pool);
}
