#include "icd/sync/semaphore.h"

#include "icd/device.h"

struct tp_semaphore {
    struct tp_object object;
    struct tp_timeline timeline;
    bool is_binary;
    _Atomic uint64_t submitted_signal_count;
};

TP_DEFINE_HANDLE(tp_semaphore, VkSemaphore)

struct tp_sync_point tp_semaphore_next_wait(const VkSemaphoreSubmitInfo *info)
{
    struct tp_semaphore *semaphore = tp_semaphore_from(info->semaphore);
    uint64_t value = semaphore->is_binary ? semaphore->submitted_signal_count : info->value;
    return (struct tp_sync_point){&semaphore->timeline, value};
}

struct tp_sync_point tp_semaphore_next_signal(const VkSemaphoreSubmitInfo *info)
{
    tp_semaphore_from(info->semaphore)->submitted_signal_count++;
    return tp_semaphore_next_wait(info);
}

VkResult tp_CreateSemaphore(VkDevice device, const VkSemaphoreCreateInfo *info,
                            const VkAllocationCallbacks *allocator, VkSemaphore *handle)
{
    struct tp_semaphore *semaphore =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_SEMAPHORE, sizeof(*semaphore));
    if (!semaphore)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    const VkSemaphoreTypeCreateInfo *type = TP_FIND(info, SEMAPHORE_TYPE_CREATE_INFO);
    semaphore->is_binary = !type || type->semaphoreType == VK_SEMAPHORE_TYPE_BINARY;
    semaphore->timeline.value = semaphore->is_binary ? 0 : type->initialValue;
    *handle = (VkSemaphore)semaphore;
    return VK_SUCCESS;
}

void tp_DestroySemaphore(VkDevice device, VkSemaphore semaphore,
                         const VkAllocationCallbacks *allocator)
{
    tp_object_destroy(semaphore);
}

VkResult tp_GetSemaphoreCounterValue(VkDevice device, VkSemaphore semaphore, uint64_t *value)
{
    struct tp_sync *sync = tp_device_sync(device);
    *value = tp_sync_read(sync, &tp_semaphore_from(semaphore)->timeline);
    return sync->is_lost ? VK_ERROR_DEVICE_LOST : VK_SUCCESS;
}

VkResult tp_SignalSemaphore(VkDevice device, const VkSemaphoreSignalInfo *info)
{
    struct tp_sync_point point = {&tp_semaphore_from(info->semaphore)->timeline, info->value};
    tp_sync_signal(tp_device_sync(device), &point, 1);
    return VK_SUCCESS;
}

static bool are_enough_reached(const void *data)
{
    const VkSemaphoreWaitInfo *info = data;
    uint32_t reached_count = 0;
    for (uint32_t i = 0; i < info->semaphoreCount; i++)
        reached_count +=
            tp_semaphore_from(info->pSemaphores[i])->timeline.value >= info->pValues[i];
    return reached_count >= (info->flags & VK_SEMAPHORE_WAIT_ANY_BIT ? 1 : info->semaphoreCount);
}

VkResult tp_WaitSemaphores(VkDevice device, const VkSemaphoreWaitInfo *info, uint64_t timeout_ns)
{
    return tp_sync_wait_until(tp_device_sync(device), are_enough_reached, info, timeout_ns);
}
