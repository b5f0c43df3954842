/* What every Vulkan object starts with, and the host memory that objects are made of. */
#pragma once

#include "icd/chain.h"
#include "icd/tables.h"
#include "util/arena.h"
#include "util/bits.h"

struct tp_private_value {
    struct tp_private_value *next;
    uint64_t slot_id, value;
};

struct tp_object {
    uintptr_t loader_data; /* the loader's word in a dispatchable object */
    VkObjectType type;
    VkAllocationCallbacks allocator; /* all zeros for the C heap */
    char *name;                      /* optional */
    struct tp_private_value *private_values;
};

/* A handle is its object's address. */
#define TP_DEFINE_HANDLE(object, Handle)                      \
    static inline struct object *object##_from(Handle handle) \
    {                                                         \
        return (struct object *)handle;                       \
    }

/* For the commands that take a handle of any type as an integer. */
struct tp_object *tp_object_from_integer(uint64_t handle);

/* A zeroed object of `size_B` bytes, or NULL. Without `allocator` it inherits that of `parent`,
 * which is an object, a handle, or NULL. */
void *tp_object_create(const void *parent, const VkAllocationCallbacks *allocator,
                       VkObjectType type, size_t size_B);

/* Takes an object or a handle, and accepts NULL. */
void tp_object_destroy(void *object);

/* For an object that is part of another one. */
void tp_object_init(struct tp_object *object, const struct tp_object *parent, VkObjectType type);
void tp_object_finish(struct tp_object *object);

/* Zeroed memory from the object's allocator, or NULL. */
void *tp_object_alloc(const struct tp_object *object, size_t size_B);
void tp_object_free(const struct tp_object *object, void *memory);

/* An empty arena on the object's allocator. The object outlives it. */
struct tp_arena tp_object_arena(const struct tp_object *object);

/* What a vkCreate command returns for the handle that it made. */
static inline VkResult tp_creation_result(const void *handle)
{
    return handle ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}
