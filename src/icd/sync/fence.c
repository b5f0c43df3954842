#include "icd/sync/fence.h"

#include "icd/device.h"

VkResult tp_CreateFence(VkDevice device, const VkFenceCreateInfo *info,
                        const VkAllocationCallbacks *allocator, VkFence *handle)
{
    struct tp_fence *fence =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_FENCE, sizeof(*fence));
    if (!fence)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    fence->timeline.value = info->flags & VK_FENCE_CREATE_SIGNALED_BIT ? 1 : 0;
    *handle = (VkFence)fence;
    return VK_SUCCESS;
}

void tp_DestroyFence(VkDevice device, VkFence fence, const VkAllocationCallbacks *allocator)
{
    tp_object_destroy(fence);
}

VkResult tp_ResetFences(VkDevice device, uint32_t count, const VkFence *fences)
{
    for (uint32_t i = 0; i < count; i++)
        tp_sync_write(tp_device_sync(device), &tp_fence_from(fences[i])->timeline, 0);
    return VK_SUCCESS;
}

VkResult tp_GetFenceStatus(VkDevice device, VkFence fence)
{
    VkResult result = tp_sync_wait(tp_device_sync(device), tp_fence_signalled(fence), 0);
    return result == VK_TIMEOUT ? VK_NOT_READY : result;
}

struct fence_wait {
    const VkFence *fences;
    uint32_t count, needed_count;
};

static bool are_enough_signalled(const void *data)
{
    const struct fence_wait *wait = data;
    uint64_t signalled_count = 0;
    for (uint32_t i = 0; i < wait->count; i++)
        signalled_count += tp_fence_from(wait->fences[i])->timeline.value;
    return signalled_count >= wait->needed_count;
}

VkResult tp_WaitForFences(VkDevice device, uint32_t count, const VkFence *fences, VkBool32 wait_all,
                          uint64_t timeout_ns)
{
    struct fence_wait wait = {fences, count, wait_all ? count : 1};
    return tp_sync_wait_until(tp_device_sync(device), are_enough_signalled, &wait, timeout_ns);
}
