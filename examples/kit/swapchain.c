#include "kit_internal.h"

static void list_images(const struct kit *kit, VkFormat format, struct kit_swapchain *swapchain)
{
    VkImage handles[KIT_MAX_SWAPCHAIN_IMAGES];
    swapchain->image_count = KIT_COUNT(handles);
    KIT_CHECK(
        vkGetSwapchainImagesKHR(kit->device, swapchain->handle, &swapchain->image_count, handles));
    for (uint32_t i = 0; i < swapchain->image_count; i++) {
        swapchain->images[i] = (struct kit_image){
            .handle = handles[i],
            .format = format,
            .aspects = VK_IMAGE_ASPECT_COLOR_BIT,
            .width = swapchain->extent.width,
            .height = swapchain->extent.height,
            .depth = 1,
            .layers = 1,
            .levels = 1,
            .samples = VK_SAMPLE_COUNT_1_BIT,
        };
    }
}

VkResult kit_create_swapchain(struct kit *kit, const struct kit_swapchain_params *params,
                              struct kit_swapchain *swapchain)
{
    *swapchain = (struct kit_swapchain){0};
    VkBool32 supported;
    VkSurfaceCapabilitiesKHR surface;
    VkResult result = vkGetPhysicalDeviceSurfaceSupportKHR(kit->physical_device, kit->queue_family,
                                                           params->surface, &supported);
    if (result == VK_SUCCESS)
        result = vkGetPhysicalDeviceSurfaceCapabilitiesKHR(kit->physical_device, params->surface,
                                                           &surface);
    if (result != VK_SUCCESS)
        return result;
    kit_require(kit, supported, "a way to present to this surface");

    swapchain->extent =
        surface.currentExtent.width == UINT32_MAX ? params->extent : surface.currentExtent;
    const VkSwapchainCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
        .pNext = params->chain,
        .flags = params->flags,
        .surface = params->surface,
        .minImageCount = surface.minImageCount,
        .imageFormat = KIT_OR(params->format, VK_FORMAT_B8G8R8A8_UNORM),
        .imageExtent = swapchain->extent,
        .imageArrayLayers = 1,
        .imageUsage = VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
        .preTransform = surface.currentTransform,
        .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
        .presentMode = KIT_OR(params->present_mode, VK_PRESENT_MODE_FIFO_KHR),
        .oldSwapchain = params->old,
    };
    result = vkCreateSwapchainKHR(kit->device, &info, NULL, &swapchain->handle);
    if (result == VK_SUCCESS)
        list_images(kit, info.imageFormat, swapchain);
    return result;
}

/* Returns the semaphore that says when it is done. */
static VkSemaphore submit_copy(struct kit *kit, const struct kit_image *from,
                               const struct kit_image *to, VkSemaphore acquired)
{
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_discard_image(cmd, to);
    kit_cmd_blit(cmd, from, 0, to, 0);
    kit_cmd_transition(cmd, to, VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    kit_end(cmd);

    VkSemaphore copied = kit_semaphore(kit, VK_SEMAPHORE_TYPE_BINARY, 0);
    const VkSubmitInfo batch = {
        .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
        .waitSemaphoreCount = 1,
        .pWaitSemaphores = &acquired,
        .pWaitDstStageMask = &(VkPipelineStageFlags){VK_PIPELINE_STAGE_ALL_COMMANDS_BIT},
        .commandBufferCount = 1,
        .pCommandBuffers = &cmd,
        .signalSemaphoreCount = 1,
        .pSignalSemaphores = &copied,
    };
    KIT_CHECK(vkQueueSubmit(kit->queues[0], 1, &batch, VK_NULL_HANDLE));
    return copied;
}

VkResult kit_present(struct kit *kit, const struct kit_swapchain *swapchain,
                     const struct kit_image *picture, const void *chain)
{
    struct kit *frame = kit_borrow(kit);
    VkSemaphore acquired = kit_semaphore(frame, VK_SEMAPHORE_TYPE_BINARY, 0);
    uint32_t index;
    VkResult result = vkAcquireNextImageKHR(kit->device, swapchain->handle, UINT64_MAX, acquired,
                                            VK_NULL_HANDLE, &index);
    if (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR) {
        VkSemaphore copied = submit_copy(frame, picture, &swapchain->images[index], acquired);
        const VkPresentInfoKHR info = {
            .sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
            .pNext = chain,
            .waitSemaphoreCount = 1,
            .pWaitSemaphores = &copied,
            .swapchainCount = 1,
            .pSwapchains = &swapchain->handle,
            .pImageIndices = &index,
        };
        result = vkQueuePresentKHR(kit->queues[0], &info);
    }
    kit_destroy(frame);
    return result;
}
