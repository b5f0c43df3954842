/* Command pools. Each buffer keeps its own memory until it is freed. Its large blocks then stay
 * with the pool, since fresh pages would cost more than recording into them. */
#include "icd/cmd/command_buffer.h"
#include "icd/device.h"

struct tp_command_pool {
    struct tp_object object;
    LIST_HEAD(, tp_command_buffer) buffers;
    struct tp_arena depot;
};

TP_DEFINE_HANDLE(tp_command_pool, VkCommandPool)

static void destroy_buffer(struct tp_command_buffer *cmd)
{
    LIST_REMOVE(cmd, link);
    tp_arena_release(&cmd->arena);
    tp_object_destroy(cmd);
}

VkResult tp_CreateCommandPool(VkDevice device, const VkCommandPoolCreateInfo *info,
                              const VkAllocationCallbacks *allocator, VkCommandPool *handle)
{
    *handle = tp_object_create(device, allocator, VK_OBJECT_TYPE_COMMAND_POOL,
                               sizeof(struct tp_command_pool));
    struct tp_command_pool *pool = tp_command_pool_from(*handle);
    if (pool)
        pool->depot = tp_object_arena(&pool->object);
    return tp_creation_result(*handle);
}

void tp_DestroyCommandPool(VkDevice device, VkCommandPool handle,
                           const VkAllocationCallbacks *allocator)
{
    struct tp_command_pool *pool = tp_command_pool_from(handle);
    if (!pool)
        return;
    while (!LIST_EMPTY(&pool->buffers))
        destroy_buffer(LIST_FIRST(&pool->buffers));
    tp_arena_release(&pool->depot);
    tp_object_destroy(pool);
}

VkResult tp_ResetCommandPool(VkDevice device, VkCommandPool pool, VkCommandPoolResetFlags flags)
{
    VkCommandBufferResetFlags buffer_flags = flags & VK_COMMAND_POOL_RESET_RELEASE_RESOURCES_BIT
                                                 ? VK_COMMAND_BUFFER_RESET_RELEASE_RESOURCES_BIT
                                                 : 0;
    for (struct tp_command_buffer *cmd = LIST_FIRST(&tp_command_pool_from(pool)->buffers); cmd;
         cmd = LIST_NEXT(cmd, link))
        tp_ResetCommandBuffer((VkCommandBuffer)cmd, buffer_flags);
    if (buffer_flags)
        tp_arena_release(&tp_command_pool_from(pool)->depot);
    return VK_SUCCESS;
}

void tp_TrimCommandPool(VkDevice device, VkCommandPool pool, VkCommandPoolTrimFlags flags)
{
    /* A buffer that holds nothing may still keep the blocks of its last recording. */
    for (struct tp_command_buffer *cmd = LIST_FIRST(&tp_command_pool_from(pool)->buffers); cmd;
         cmd = LIST_NEXT(cmd, link)) {
        if (!cmd->arena.used)
            tp_arena_release(&cmd->arena);
    }
    tp_arena_release(&tp_command_pool_from(pool)->depot);
}

VkResult tp_AllocateCommandBuffers(VkDevice device, const VkCommandBufferAllocateInfo *info,
                                   VkCommandBuffer *buffers)
{
    struct tp_command_pool *pool = tp_command_pool_from(info->commandPool);
    for (uint32_t i = 0; i < info->commandBufferCount; i++)
        buffers[i] = VK_NULL_HANDLE;

    for (uint32_t i = 0; i < info->commandBufferCount; i++) {
        struct tp_command_buffer *cmd =
            tp_object_create(pool, NULL, VK_OBJECT_TYPE_COMMAND_BUFFER, sizeof(*cmd));
        if (!cmd) {
            tp_FreeCommandBuffers(device, info->commandPool, i, buffers);
            while (i--)
                buffers[i] = VK_NULL_HANDLE;
            return VK_ERROR_OUT_OF_HOST_MEMORY;
        }
        cmd->device = tp_device_from(device);
        cmd->level = info->level;
        cmd->arena = tp_object_arena(&cmd->object);
        cmd->arena.depot = &pool->depot;
        LIST_INSERT_HEAD(&pool->buffers, cmd, link);
        buffers[i] = (VkCommandBuffer)cmd;
    }
    return VK_SUCCESS;
}

void tp_FreeCommandBuffers(VkDevice device, VkCommandPool pool, uint32_t count,
                           const VkCommandBuffer *buffers)
{
    for (uint32_t i = 0; i < count; i++) {
        if (buffers[i])
            destroy_buffer(tp_command_buffer_from(buffers[i]));
    }
}
