/* Swapchains. Their images are ordinary ones, which presenting copies to the window. */
#pragma once

#include "icd/present/surface.h"

struct tp_swapchain_image {
    VkImage image;
    VkDeviceMemory memory;
    bool is_acquired;
};

struct tp_swapchain {
    struct tp_object object;
    struct tp_instance *instance;
    struct tp_window *window;
    VkExtent2D extent;
    bool is_opaque, waits_for_refresh;
    bool is_retired;
    VkResult status; /* once out of date or lost, it stays so */
    uint32_t next_image, image_count;
    struct tp_swapchain_image images[];
};

TP_DEFINE_HANDLE(tp_swapchain, VkSwapchainKHR)

/* Asks the window whether it is still there and of the same size. Returns the new status. */
VkResult tp_swapchain_update_status(struct tp_swapchain *swapchain);
