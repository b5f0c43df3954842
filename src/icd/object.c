#include "icd/object.h"

#include <stdlib.h>
#include <string.h>
#include <vulkan/vk_icd.h>

enum {
    ALIGNMENT_B = 16
};

static void *allocate(const VkAllocationCallbacks *allocator, VkObjectType type, size_t size_B)
{
    if (!allocator->pfnAllocation)
        return calloc(1, size_B);

    VkSystemAllocationScope scope = VK_SYSTEM_ALLOCATION_SCOPE_OBJECT;
    if (type == VK_OBJECT_TYPE_INSTANCE)
        scope = VK_SYSTEM_ALLOCATION_SCOPE_INSTANCE;
    else if (type == VK_OBJECT_TYPE_DEVICE)
        scope = VK_SYSTEM_ALLOCATION_SCOPE_DEVICE;
    void *memory = allocator->pfnAllocation(allocator->pUserData, size_B, ALIGNMENT_B, scope);
    return memory ? memset(memory, 0, size_B) : NULL;
}

struct tp_object *tp_object_from_integer(uint64_t handle)
{
    union {
        uint64_t handle;
        struct tp_object *object;
    } value = {handle};
    return value.object;
}

void *tp_object_alloc(const struct tp_object *object, size_t size_B)
{
    return allocate(&object->allocator, object->type, size_B);
}

void tp_object_free(const struct tp_object *object, void *memory)
{
    if (!object->allocator.pfnFree)
        free(memory);
    else if (memory)
        object->allocator.pfnFree(object->allocator.pUserData, memory);
}

struct tp_arena tp_object_arena(const struct tp_object *object)
{
    return (struct tp_arena){.allocator = object->allocator.pfnFree ? &object->allocator : NULL};
}

void tp_object_init(struct tp_object *object, const struct tp_object *parent, VkObjectType type)
{
    *object = (struct tp_object){.loader_data = ICD_LOADER_MAGIC, .type = type};
    if (parent)
        object->allocator = parent->allocator;
}

void tp_object_finish(struct tp_object *object)
{
    while (object->private_values) {
        struct tp_private_value *value = object->private_values;
        object->private_values = value->next;
        tp_object_free(object, value);
    }
    tp_object_free(object, object->name);
}

void *tp_object_create(const void *parent, const VkAllocationCallbacks *allocator,
                       VkObjectType type, size_t size_B)
{
    struct tp_object header;
    tp_object_init(&header, parent, type);
    if (allocator)
        header.allocator = *allocator;
    struct tp_object *object = tp_object_alloc(&header, size_B);
    if (object)
        *object = header;
    return object;
}

void tp_object_destroy(void *object)
{
    if (!object)
        return;
    tp_object_finish(object);
    tp_object_free(object, object);
}
