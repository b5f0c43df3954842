/* Showing images on a surface. The kit needs VK_KHR_swapchain among its extensions. Since windows
 * change and vanish at any time, these functions return their results. */
#pragma once

#include "kit_resources.h"

enum {
    KIT_MAX_SWAPCHAIN_IMAGES = 16
};

struct kit_swapchain_params {
    VkSurfaceKHR surface;
    VkExtent2D extent;             /* used only if the surface has none of its own */
    VkFormat format;               /* default: B8G8R8A8_UNORM */
    VkPresentModeKHR present_mode; /* default (so not immediate): FIFO */
    VkSwapchainCreateFlagsKHR flags;
    VkSwapchainKHR old;
    const void *chain;
};

struct kit_swapchain {
    VkSwapchainKHR handle; /* the caller destroys it */
    VkExtent2D extent;
    uint32_t image_count;
    struct kit_image images[KIT_MAX_SWAPCHAIN_IMAGES]; /* without views */
};

VkResult kit_create_swapchain(struct kit *kit, const struct kit_swapchain_params *params,
                              struct kit_swapchain *swapchain);

/* Stretches `picture` over the next image, presents that, and waits for the queue. `chain` extends
 * VkPresentInfoKHR. */
VkResult kit_present(struct kit *kit, const struct kit_swapchain *swapchain,
                     const struct kit_image *picture, const void *chain);
