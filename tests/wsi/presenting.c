#include "presenting.h"

#include <png.h>

struct kit *test_presenting_kit(const char *surface_extension)
{
    return test_kit(&(struct kit_options){
        .instance_extensions = (const char *[]){"VK_KHR_surface", surface_extension, NULL},
        .extensions = (const char *[]){"VK_KHR_swapchain", "VK_KHR_swapchain_mutable_format",
                                       "VK_KHR_incremental_present", NULL},
    });
}

VkSurfaceKHR test_headless_surface(const struct kit *kit)
{
    const VkHeadlessSurfaceCreateInfoEXT info = {
        .sType = VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
    VkSurfaceKHR surface;
    KIT_CHECK(vkCreateHeadlessSurfaceEXT(kit->instance, &info, NULL, &surface));
    return surface;
}

struct kit_swapchain test_swapchain(struct kit *kit, struct kit_swapchain_params params)
{
    struct kit_swapchain swapchain;
    KIT_CHECK(kit_create_swapchain(kit, &params, &swapchain));
    return swapchain;
}

void test_finish_presenting(struct kit *kit, VkSurfaceKHR surface,
                            const struct kit_swapchain *swapchain)
{
    vkDestroySwapchainKHR(kit->device, swapchain->handle, NULL);
    vkDestroySurfaceKHR(kit->instance, surface, NULL);
    test_finish(kit);
}

struct kit_picture test_pattern(struct kit *kit, VkExtent2D size, uint32_t seed)
{
    uint8_t *rgba = kit_alloc(kit, (size_t)size.width * size.height * 4), *next = rgba;
    for (uint32_t y = 0; y < size.height; y++) {
        for (uint32_t x = 0; x < size.width; x++) {
            *next++ = (uint8_t)(x + 40 * seed);
            *next++ = (uint8_t)y;
            *next++ = (uint8_t)(3 * x + 5 * y + y / 256 + 90);
            *next++ = 255;
        }
    }
    return (struct kit_picture){size.width, size.height, rgba};
}

const struct kit_image *test_image_of(struct kit *kit, struct kit_picture picture)
{
    return kit_image(kit, &(struct kit_image_params){.width = picture.width,
                                                     .height = picture.height,
                                                     .data = picture.rgba});
}

VkResult test_present_pattern(struct kit *kit, const struct kit_swapchain *swapchain, uint32_t seed)
{
    return kit_present(kit, swapchain,
                       test_image_of(kit, test_pattern(kit, swapchain->extent, seed)), NULL);
}

uint32_t test_acquire(struct kit *kit, const struct kit_swapchain *swapchain)
{
    VkFence fence = test_fence(kit, 0);
    uint32_t index;
    KIT_CHECK(
        vkAcquireNextImageKHR(kit->device, swapchain->handle, 0, VK_NULL_HANDLE, fence, &index));
    KIT_CHECK(vkWaitForFences(kit->device, 1, &fence, true, UINT64_MAX));

    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_transition(cmd, &swapchain->images[index], VK_IMAGE_LAYOUT_UNDEFINED,
                       VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    kit_run(kit, cmd);
    return index;
}

VkResult test_present(const struct kit *kit, const struct kit_swapchain *swapchain, uint32_t index)
{
    VkResult own_result = VK_INCOMPLETE;
    const VkPresentInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
        .swapchainCount = 1,
        .pSwapchains = &swapchain->handle,
        .pImageIndices = &index,
        .pResults = &own_result,
    };
    const VkResult result = vkQueuePresentKHR(kit->queues[0], &info);
    assert_int_equal(own_result, result);
    return result;
}

void assert_surface_is_lost(struct kit *kit, VkSurfaceKHR surface,
                            const struct kit_swapchain *swapchain, uint32_t acquired)
{
    assert_int_equal(test_present(kit, swapchain, acquired), VK_ERROR_SURFACE_LOST_KHR);
    assert_int_equal(test_present_pattern(kit, swapchain, 0), VK_ERROR_SURFACE_LOST_KHR);
    VkSurfaceCapabilitiesKHR capabilities;
    assert_int_equal(
        vkGetPhysicalDeviceSurfaceCapabilitiesKHR(kit->physical_device, surface, &capabilities),
        VK_ERROR_SURFACE_LOST_KHR);

    const VkSwapchainCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
        .surface = surface,
        .minImageCount = swapchain->image_count,
        .imageFormat = swapchain->images[0].format,
        .imageExtent = swapchain->extent,
        .imageArrayLayers = 1,
        .imageUsage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
        .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
        .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
        .presentMode = VK_PRESENT_MODE_FIFO_KHR,
        .oldSwapchain = swapchain->handle,
    };
    VkSwapchainKHR another;
    assert_int_equal(vkCreateSwapchainKHR(kit->device, &info, NULL, &another),
                     VK_ERROR_SURFACE_LOST_KHR);
}

struct kit_picture test_read_png(struct kit *kit, const char *path)
{
    png_image png = {.version = PNG_IMAGE_VERSION};
    if (!png_image_begin_read_from_file(&png, path))
        kit_fail("Cannot read %s: %s", path, png.message);
    png.format = PNG_FORMAT_RGBA;
    uint8_t *rgba = kit_alloc(kit, (size_t)png.width * png.height * 4);
    assert_true(png_image_finish_read(&png, NULL, rgba, 0, NULL));
    return (struct kit_picture){png.width, png.height, rgba};
}
