#include "icd/present/swapchain.h"

#include "icd/device.h"
#include "icd/instance.h"
#include "icd/sync/fence.h"
#include "icd/sync/semaphore.h"

static VkResult create_image(VkDevice device, const VkSwapchainCreateInfoKHR *info,
                             const VkAllocationCallbacks *allocator,
                             struct tp_swapchain_image *slot)
{
    /* Any image can be viewed in another format, so a mutable one needs no flag. */
    VkImageCreateInfo image = {
        .imageType = VK_IMAGE_TYPE_2D,
        .format = info->imageFormat,
        .extent = {info->imageExtent.width, info->imageExtent.height, 1},
        .mipLevels = 1,
        .arrayLayers = info->imageArrayLayers,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = info->imageUsage,
    };
    VkResult result = tp_CreateImage(device, &image, allocator, &slot->image);
    if (result != VK_SUCCESS)
        return result;

    VkMemoryRequirements needs;
    tp_GetImageMemoryRequirements(device, slot->image, &needs);
    VkMemoryAllocateInfo memory = {.allocationSize = needs.size,
                                   .memoryTypeIndex = TP_MEMORY_DEVICE};
    result = tp_AllocateMemory(device, &memory, allocator, &slot->memory);
    return result == VK_SUCCESS ? tp_BindImageMemory(device, slot->image, slot->memory, 0) : result;
}

static void retire(struct tp_swapchain *swapchain)
{
    if (!swapchain->is_retired)
        tp_window_unclaim(swapchain->window);
    swapchain->is_retired = true;
}

static void destroy(VkDevice device, struct tp_swapchain *swapchain,
                    const VkAllocationCallbacks *allocator)
{
    retire(swapchain);
    for (uint32_t i = 0; i < swapchain->image_count; i++) {
        tp_DestroyImage(device, swapchain->images[i].image, allocator);
        tp_FreeMemory(device, swapchain->images[i].memory, allocator);
    }
    tp_object_destroy(swapchain);
}

static bool is_frame_format(VkFormat format)
{
    for (uint32_t i = 0; i < TP_FRAME_FORMAT_COUNT; i++) {
        if (tp_frame_formats[i] == format)
            return true;
    }
    return false;
}

static VkResult check_request(VkDevice device, const VkSwapchainCreateInfoKHR *info)
{
    if (tp_device_sync(device)->is_lost)
        return VK_ERROR_DEVICE_LOST;
    struct tp_window_shape shape;
    VkResult result = tp_window_describe(tp_surface_window(info->surface), &shape);
    if (result != VK_SUCCESS)
        return result;
    bool can_be_shown = shape.takes_frames && is_frame_format(info->imageFormat) &&
                        info->imageExtent.width && info->imageExtent.height &&
                        info->imageArrayLayers;
    return can_be_shown ? VK_SUCCESS : VK_ERROR_INITIALIZATION_FAILED;
}

VkResult tp_CreateSwapchainKHR(VkDevice device, const VkSwapchainCreateInfoKHR *info,
                               const VkAllocationCallbacks *allocator, VkSwapchainKHR *handle)
{
    /* The old one is retired even if this fails. */
    if (info->oldSwapchain)
        retire(tp_swapchain_from(info->oldSwapchain));
    VkResult result = check_request(device, info);
    if (result != VK_SUCCESS)
        return result;

    struct tp_swapchain *swapchain =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_SWAPCHAIN_KHR,
                         sizeof(*swapchain) + info->minImageCount * sizeof(swapchain->images[0]));
    if (!swapchain)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    swapchain->window = tp_surface_window(info->surface);
    if (!tp_window_claim(swapchain->window)) {
        tp_object_destroy(swapchain);
        return VK_ERROR_NATIVE_WINDOW_IN_USE_KHR;
    }
    swapchain->instance = tp_device_from(device)->instance;
    if (swapchain->instance->trace)
        tp_trace_expect_presents(swapchain->instance->trace);
    swapchain->extent = info->imageExtent;
    swapchain->is_opaque = info->compositeAlpha == VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR;
    swapchain->waits_for_refresh = info->presentMode == VK_PRESENT_MODE_FIFO_KHR ||
                                   info->presentMode == VK_PRESENT_MODE_FIFO_RELAXED_KHR;

    while (result == VK_SUCCESS && swapchain->image_count < info->minImageCount)
        result =
            create_image(device, info, allocator, &swapchain->images[swapchain->image_count++]);
    if (result == VK_SUCCESS)
        result = tp_window_add_user(swapchain->window);
    if (result != VK_SUCCESS) {
        destroy(device, swapchain, allocator);
        return result;
    }
    *handle = (VkSwapchainKHR)swapchain;
    return VK_SUCCESS;
}

void tp_DestroySwapchainKHR(VkDevice device, VkSwapchainKHR handle,
                            const VkAllocationCallbacks *allocator)
{
    struct tp_swapchain *swapchain = tp_swapchain_from(handle);
    if (!swapchain)
        return;
    tp_window_remove_user(swapchain->window);
    destroy(device, swapchain, allocator);
}

VkResult tp_GetSwapchainImagesKHR(VkDevice device, VkSwapchainKHR handle, uint32_t *count,
                                  VkImage *images)
{
    const struct tp_swapchain *swapchain = tp_swapchain_from(handle);
    VkResult result = tp_enumerate(count, images, swapchain->image_count);
    for (uint32_t i = 0; images && i < *count; i++)
        images[i] = swapchain->images[i].image;
    return result;
}

VkResult tp_swapchain_update_status(struct tp_swapchain *swapchain)
{
    struct tp_window_shape shape;
    VkResult result = tp_window_describe(swapchain->window, &shape);
    if (result != VK_SUCCESS) {
        swapchain->status = result;
    } else if (swapchain->status == VK_SUCCESS && shape.extent.width != TP_WINDOW_ANY_SIZE &&
               (shape.extent.width != swapchain->extent.width ||
                shape.extent.height != swapchain->extent.height)) {
        swapchain->status = VK_ERROR_OUT_OF_DATE_KHR;
    }
    return swapchain->status;
}

/* In turn, as a display would release them. */
static bool take_image(struct tp_swapchain *swapchain, uint32_t *index)
{
    for (uint32_t i = 0; i < swapchain->image_count; i++) {
        uint32_t candidate = (swapchain->next_image + i) % swapchain->image_count;
        if (!swapchain->images[candidate].is_acquired) {
            swapchain->images[candidate].is_acquired = true;
            swapchain->next_image = candidate + 1;
            *index = candidate;
            return true;
        }
    }
    return false;
}

VkResult tp_AcquireNextImageKHR(VkDevice device, VkSwapchainKHR handle, uint64_t timeout_ns,
                                VkSemaphore semaphore, VkFence fence, uint32_t *index)
{
    struct tp_swapchain *swapchain = tp_swapchain_from(handle);
    struct tp_sync *sync = tp_device_sync(device);
    if (sync->is_lost)
        return VK_ERROR_DEVICE_LOST;
    if (tp_swapchain_update_status(swapchain) != VK_SUCCESS)
        return swapchain->status;
    if (swapchain->is_retired)
        return VK_ERROR_OUT_OF_DATE_KHR;
    /* Waiting could not help: only presenting frees an image, and nobody may present meanwhile. */
    if (!take_image(swapchain, index))
        return timeout_ns ? VK_TIMEOUT : VK_NOT_READY;

    struct tp_sync_point signals[2];
    uint32_t signal_count = 0;
    if (semaphore)
        signals[signal_count++] =
            tp_semaphore_next_signal(&(VkSemaphoreSubmitInfo){.semaphore = semaphore});
    if (fence)
        signals[signal_count++] = tp_fence_signalled(fence);
    tp_sync_signal(sync, signals, signal_count);
    return VK_SUCCESS;
}

VkResult tp_AcquireNextImage2KHR(VkDevice device, const VkAcquireNextImageInfoKHR *info,
                                 uint32_t *index)
{
    return tp_AcquireNextImageKHR(device, info->swapchain, info->timeout, info->semaphore,
                                  info->fence, index);
}
