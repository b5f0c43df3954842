/* Events and barriers. A queue runs one command at a time and images have one layout, so stages,
 * accesses and layouts do not matter: only that there is a barrier, inside a render pass. That also
 * makes rule Q6 hold. */
#include "icd/cmd/command_buffer.h"
#include "icd/device.h"

struct tp_event {
    struct tp_object object;
    struct tp_timeline timeline;
};

TP_DEFINE_HANDLE(tp_event, VkEvent)

VkResult tp_CreateEvent(VkDevice device, const VkEventCreateInfo *info,
                        const VkAllocationCallbacks *allocator, VkEvent *handle)
{
    *handle = tp_object_create(device, allocator, VK_OBJECT_TYPE_EVENT, sizeof(struct tp_event));
    return tp_creation_result(*handle);
}

void tp_DestroyEvent(VkDevice device, VkEvent event, const VkAllocationCallbacks *allocator)
{
    tp_object_destroy(event);
}

VkResult tp_GetEventStatus(VkDevice device, VkEvent event)
{
    struct tp_sync *sync = tp_device_sync(device);
    if (sync->is_lost)
        return VK_ERROR_DEVICE_LOST;
    return tp_sync_read(sync, &tp_event_from(event)->timeline) ? VK_EVENT_SET : VK_EVENT_RESET;
}

VkResult tp_SetEvent(VkDevice device, VkEvent event)
{
    tp_sync_write(tp_device_sync(device), &tp_event_from(event)->timeline, 1);
    return VK_SUCCESS;
}

VkResult tp_ResetEvent(VkDevice device, VkEvent event)
{
    tp_sync_write(tp_device_sync(device), &tp_event_from(event)->timeline, 0);
    return VK_SUCCESS;
}

static void record_event(VkCommandBuffer handle, enum tp_command_type type, VkEvent event,
                         uint64_t value)
{
    struct tp_sync_point point = {&tp_event_from(event)->timeline, value};
    tp_cmd_record(handle, type, &point, sizeof(point));
}

void tp_CmdSetEvent2(VkCommandBuffer handle, VkEvent event, const VkDependencyInfo *dependency)
{
    record_event(handle, TP_COMMAND_WRITE_EVENT, event, 1);
}

void tp_CmdResetEvent2(VkCommandBuffer handle, VkEvent event, VkPipelineStageFlags2 stages)
{
    record_event(handle, TP_COMMAND_WRITE_EVENT, event, 0);
}

void tp_CmdWaitEvents2(VkCommandBuffer handle, uint32_t count, const VkEvent *events,
                       const VkDependencyInfo *dependencies)
{
    for (uint32_t i = 0; i < count; i++)
        record_event(handle, TP_COMMAND_WAIT_EVENT, events[i], 1);
    tp_CmdPipelineBarrier2(handle, dependencies);
}

void tp_CmdPipelineBarrier2(VkCommandBuffer handle, const VkDependencyInfo *dependency)
{
    tp_cmd_record(handle, TP_COMMAND_BARRIER, &(struct tp_barrier){0}, sizeof(struct tp_barrier));
}

void tp_CmdSetEvent(VkCommandBuffer handle, VkEvent event, VkPipelineStageFlags stages)
{
    tp_CmdSetEvent2(handle, event, NULL);
}

void tp_CmdResetEvent(VkCommandBuffer handle, VkEvent event, VkPipelineStageFlags stages)
{
    tp_CmdResetEvent2(handle, event, stages);
}

void tp_CmdWaitEvents(VkCommandBuffer handle, uint32_t count, const VkEvent *events,
                      VkPipelineStageFlags source_stages, VkPipelineStageFlags destination_stages,
                      uint32_t memory_count, const VkMemoryBarrier *memory, uint32_t buffer_count,
                      const VkBufferMemoryBarrier *buffers, uint32_t image_count,
                      const VkImageMemoryBarrier *images)
{
    tp_CmdWaitEvents2(handle, count, events, NULL);
}

void tp_CmdPipelineBarrier(VkCommandBuffer handle, VkPipelineStageFlags source_stages,
                           VkPipelineStageFlags destination_stages, VkDependencyFlags flags,
                           uint32_t memory_count, const VkMemoryBarrier *memory,
                           uint32_t buffer_count, const VkBufferMemoryBarrier *buffers,
                           uint32_t image_count, const VkImageMemoryBarrier *images)
{
    tp_CmdPipelineBarrier2(handle, NULL);
}
