#include "kit_internal.h"

static VkCommandBuffer begin(struct kit *kit, VkCommandBufferUsageFlags usage,
                             const VkCommandBufferInheritanceInfo *inheritance)
{
    const VkCommandBufferAllocateInfo allocation = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
        .commandPool = kit->command_pool,
        .level = inheritance ? VK_COMMAND_BUFFER_LEVEL_SECONDARY : VK_COMMAND_BUFFER_LEVEL_PRIMARY,
        .commandBufferCount = 1,
    };
    VkCommandBuffer cmd;
    KIT_CHECK(vkAllocateCommandBuffers(kit->device, &allocation, &cmd));

    const VkCommandBufferBeginInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
        .flags = usage,
        .pInheritanceInfo = inheritance,
    };
    KIT_CHECK(vkBeginCommandBuffer(cmd, &info));
    return cmd;
}

VkCommandBuffer kit_begin(struct kit *kit)
{
    return begin(kit, 0, NULL);
}

VkCommandBuffer kit_begin_secondary(struct kit *kit, VkCommandBufferUsageFlags usage,
                                    const VkCommandBufferInheritanceInfo *inheritance)
{
    const VkCommandBufferInheritanceInfo nothing = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO};
    return begin(kit, usage, KIT_OR(inheritance, &nothing));
}

static void memory_barrier(VkCommandBuffer cmd, VkDependencyFlags flags, VkMemoryBarrier2 barrier)
{
    barrier.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER_2;
    const VkDependencyInfo dependency = {
        .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
        .dependencyFlags = flags,
        .memoryBarrierCount = 1,
        .pMemoryBarriers = &barrier,
    };
    vkCmdPipelineBarrier2(cmd, &dependency);
}

void kit_cmd_barrier(VkCommandBuffer cmd)
{
    const VkMemoryBarrier2 everything = {
        .srcStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
        .srcAccessMask = VK_ACCESS_2_MEMORY_WRITE_BIT,
        .dstStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_2_HOST_BIT,
        .dstAccessMask = VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT,
    };
    memory_barrier(cmd, 0, everything);
}

void kit_cmd_region_barrier(VkCommandBuffer cmd, VkPipelineStageFlags2 src_stages,
                            VkAccessFlags2 src_access, VkPipelineStageFlags2 dst_stages,
                            VkAccessFlags2 dst_access)
{
    const VkMemoryBarrier2 barrier = {
        .srcStageMask = src_stages,
        .srcAccessMask = src_access,
        .dstStageMask = dst_stages,
        .dstAccessMask = dst_access,
    };
    memory_barrier(cmd, VK_DEPENDENCY_BY_REGION_BIT, barrier);
}

void kit_cmd_tile_barrier(VkCommandBuffer cmd)
{
    kit_cmd_region_barrier(cmd, KIT_TILE_STAGES, KIT_TILE_WRITES, KIT_TILE_STAGES,
                           KIT_TILE_READS | KIT_TILE_WRITES);
}

void kit_cmd_transition(VkCommandBuffer cmd, const struct kit_image *image, VkImageLayout from,
                        VkImageLayout to)
{
    const VkImageMemoryBarrier2 barrier = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
        .srcStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
        .srcAccessMask = VK_ACCESS_2_MEMORY_WRITE_BIT,
        .dstStageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
        .dstAccessMask = VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT,
        .oldLayout = from,
        .newLayout = to,
        .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
        .image = image->handle,
        .subresourceRange = {image->aspects, 0, image->levels, 0, image->layers},
    };
    const VkDependencyInfo dependency = {
        .sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
        .imageMemoryBarrierCount = 1,
        .pImageMemoryBarriers = &barrier,
    };
    vkCmdPipelineBarrier2(cmd, &dependency);
}

void kit_cmd_discard_image(VkCommandBuffer cmd, const struct kit_image *image)
{
    kit_cmd_transition(cmd, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
}

void kit_end(VkCommandBuffer cmd)
{
    kit_cmd_barrier(cmd);
    KIT_CHECK(vkEndCommandBuffer(cmd));
}

void kit_submit(struct kit *kit, uint32_t queue, const VkCommandBuffer *cmds, uint32_t count)
{
    kit_require(kit, queue < kit->queue_count, "so many queues");
    const VkSubmitInfo batch = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
        .commandBufferCount = count,
        .pCommandBuffers = cmds,
    };
    KIT_CHECK(vkQueueSubmit(kit->queues[queue], 1, &batch, VK_NULL_HANDLE));
    KIT_CHECK(vkQueueWaitIdle(kit->queues[queue]));
}

void kit_run(struct kit *kit, VkCommandBuffer cmd)
{
    kit_end(cmd);
    kit_submit(kit, 0, &cmd, 1);
    vkFreeCommandBuffers(kit->device, kit->command_pool, 1, &cmd);
}

void kit_cmd_begin_per_tile(const struct kit *kit, VkCommandBuffer cmd)
{
    const VkPerTileBeginInfoQCOM info = {.sType = VK_STRUCTURE_TYPE_PER_TILE_BEGIN_INFO_QCOM};
    kit->vkCmdBeginPerTileExecutionQCOM(cmd, &info);
}

void kit_cmd_end_per_tile(const struct kit *kit, VkCommandBuffer cmd)
{
    const VkPerTileEndInfoQCOM info = {.sType = VK_STRUCTURE_TYPE_PER_TILE_END_INFO_QCOM};
    kit->vkCmdEndPerTileExecutionQCOM(cmd, &info);
}

void kit_cmd_dispatch_tile(const struct kit *kit, VkCommandBuffer cmd)
{
    const VkDispatchTileInfoQCOM info = {.sType = VK_STRUCTURE_TYPE_DISPATCH_TILE_INFO_QCOM};
    kit->vkCmdDispatchTileQCOM(cmd, &info);
}

void kit_cmd_bind_tile_memory(const struct kit *kit, VkCommandBuffer cmd, VkDeviceMemory memory)
{
    const VkTileMemoryBindInfoQCOM info = {
        .sType = VK_STRUCTURE_TYPE_TILE_MEMORY_BIND_INFO_QCOM,
        .memory = memory,
    };
    kit->vkCmdBindTileMemoryQCOM(cmd, memory ? &info : NULL);
}
