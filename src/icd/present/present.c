/* vkQueuePresentKHR. It does its work on the caller's thread: Wayland requires the commit to be
 * sent before it returns, and shared memory must hold the finished picture by then. */
#include "icd/device.h"
#include "icd/instance.h"
#include "icd/present/swapchain.h"
#include "icd/resource/image.h"
#include "icd/sync/semaphore.h"
#include "wsi/save_frame.h"

static VkResult wait_for_rendering(struct tp_queue *queue, const VkPresentInfoKHR *info)
{
    /* Without semaphores, programs count on the queue's order. */
    if (!info->waitSemaphoreCount)
        return tp_queue_wait_idle(queue);

    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; i < info->waitSemaphoreCount && result == VK_SUCCESS; i++) {
        VkSemaphoreSubmitInfo wait = {.semaphore = info->pWaitSemaphores[i]};
        result = tp_sync_wait(&queue->gpu->sync, tp_semaphore_next_wait(&wait), UINT64_MAX);
    }
    return result;
}

static struct tp_frame frame_of(const struct tp_swapchain *swapchain, uint32_t index)
{
    const struct tp_image *image = tp_image_from(swapchain->images[index].image);
    return (struct tp_frame){
        .image =
            tp_image_layout_surface(&image->layout, image->memory, VK_IMAGE_ASPECT_COLOR_BIT, 0, 0),
        .is_opaque = swapchain->is_opaque,
        .waits_for_refresh = swapchain->waits_for_refresh,
    };
}

/* For all windows first, since a call that runs out of memory must change nothing. */
static VkResult reserve_memory(const VkPresentInfoKHR *info)
{
    for (uint32_t i = 0; i < info->swapchainCount; i++) {
        const struct tp_swapchain *swapchain = tp_swapchain_from(info->pSwapchains[i]);
        struct tp_frame frame = frame_of(swapchain, info->pImageIndices[i]);
        if (tp_window_prepare(swapchain->window, &frame) == VK_ERROR_OUT_OF_HOST_MEMORY)
            return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    return VK_SUCCESS;
}

static VkResult present(struct tp_swapchain *swapchain, uint32_t index,
                        const VkPresentRegionKHR *region)
{
    swapchain->images[index].is_acquired = false;
    if (tp_swapchain_update_status(swapchain) != VK_SUCCESS)
        return swapchain->status;

    struct tp_frame frame = frame_of(swapchain, index);
    if (region && region->pRectangles) {
        frame.changes = region->pRectangles;
        frame.change_count = region->rectangleCount;
    }

    /* It is too late to answer that memory ran out. */
    if (tp_window_show(swapchain->window, swapchain, frame) != VK_SUCCESS) {
        swapchain->status = VK_ERROR_SURFACE_LOST_KHR;
        return swapchain->status;
    }
    struct tp_instance *instance = swapchain->instance;
    tp_save_frame_if_chosen(&instance->settings, ++instance->presented_count, &frame);
    return VK_SUCCESS;
}

VkResult tp_QueuePresentKHR(VkQueue queue, const VkPresentInfoKHR *info)
{
    const VkPresentRegionsKHR *regions = TP_FIND(info, PRESENT_REGIONS_KHR);
    VkResult ready = reserve_memory(info);
    if (ready == VK_SUCCESS)
        ready = wait_for_rendering(&tp_device_queue_from(queue)->queue, info);

    VkResult worst = ready;
    for (uint32_t i = 0; i < info->swapchainCount; i++) {
        VkResult result = ready;
        if (ready == VK_SUCCESS) {
            result = present(tp_swapchain_from(info->pSwapchains[i]), info->pImageIndices[i],
                             regions && regions->pRegions ? &regions->pRegions[i] : NULL);
        }
        if (info->pResults)
            info->pResults[i] = result;
        /* A lost surface outranks one that is out of date. */
        if (worst == VK_SUCCESS || result == VK_ERROR_SURFACE_LOST_KHR)
            worst = result;
    }
    struct tp_trace *trace = tp_device_queue_from(queue)->queue.gpu->trace;
    if (trace && ready != VK_ERROR_OUT_OF_HOST_MEMORY)
        tp_trace_present(trace);
    return worst;
}
