/* Each of the driver's allocations for an X11 and a Wayland window fails in turn. */
#include "failing_heap.h"
#include "weston.h"
#include "xvfb.h"

#include <vulkan/vulkan_xcb.h>

enum {
    X11,
    WAYLAND,
    WINDOWS
};

static long skipped;

static bool arm(void)
{
    heap_arm(CALLING_THREAD, skipped, 1);
    return true;
}

/* A swapchain's images are in the device's memory. */
static bool has_failed(VkResult result)
{
    if (!heap_disarm())
        assert_int_equal(result, VK_SUCCESS);
    else if (result != VK_ERROR_OUT_OF_DEVICE_MEMORY)
        assert_int_equal(result, VK_ERROR_OUT_OF_HOST_MEMORY);
    return result != VK_SUCCESS;
}

/* Repeats the call until it succeeds. A failure leaves nothing behind. */
#define CREATE(call)                                            \
    do {                                                        \
        const long live_count = heap_live_count();              \
        for (skipped = 0; arm() && has_failed(call); skipped++) \
            assert_int_equal(heap_live_count(), live_count);    \
        assert_true(skipped > 0);                               \
    } while (0)

/* Takes all the images, and returns one that holds the picture. */
static uint32_t acquire_all(struct kit *kit, const struct kit_swapchain *swapchain,
                            struct kit_picture picture)
{
    uint32_t index = 0;
    for (uint32_t i = 0; i < swapchain->image_count; i++)
        index = test_acquire(kit, swapchain);
    const struct kit_image *source = test_image_of(kit, picture),
                           *image = &swapchain->images[index];
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_discard_image(cmd, image);
    kit_cmd_blit(cmd, source, 0, image, 0);
    kit_cmd_transition(cmd, image, VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    kit_run(kit, cmd);
    return index;
}

static void a_call_fails_and_can_be_repeated(void **state)
{
    (void)state;
    struct xvfb xvfb = xvfb_start("160x100x24", NULL);
    struct weston weston = weston_start();
    struct kit *kit = test_kit(&(struct kit_options){
        .instance_extensions = (const char *[]){"VK_KHR_surface", "VK_KHR_xcb_surface",
                                                "VK_KHR_wayland_surface", NULL},
        .extensions = (const char *[]){"VK_KHR_swapchain", NULL}});
    const VkExtent2D size = weston_screen;
    const VkXcbSurfaceCreateInfoKHR window = {.sType =
                                                  VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR,
                                              .connection = xvfb.connection,
                                              .window = xvfb_window(&xvfb, size)};
    const struct kit_picture blank = xvfb_screenshot(kit, &xvfb, size);
    const struct kit_picture picture = test_pattern(kit, size, 1);

    VkSurfaceKHR surfaces[WINDOWS];
    CREATE(vkCreateXcbSurfaceKHR(kit->instance, &window, NULL, &surfaces[X11]));
    CREATE(vkCreateWaylandSurfaceKHR(kit->instance, &weston.window, NULL, &surfaces[WAYLAND]));
    VkSwapchainKHR swapchains[WINDOWS];
    uint32_t indices[WINDOWS];
    for (size_t i = 0; i < WINDOWS; i++) {
        const struct kit_swapchain_params params = {.surface = surfaces[i], .extent = size};
        struct kit_swapchain swapchain;
        CREATE(kit_create_swapchain(kit, &params, &swapchain));
        swapchains[i] = swapchain.handle;
        indices[i] = acquire_all(kit, &swapchain, picture);
    }

    /* If the second window lacks memory, the first shows nothing and keeps its image too. */
    const VkPresentInfoKHR info = {.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                                   .swapchainCount = WINDOWS,
                                   .pSwapchains = swapchains,
                                   .pImageIndices = indices};
    for (skipped = 0; arm() && has_failed(vkQueuePresentKHR(kit->queues[0], &info)); skipped++) {
        assert_pictures_match(xvfb_screenshot(kit, &xvfb, size), blank, 0, 0);
        for (size_t i = 0; i < WINDOWS; i++)
            assert_int_equal(vkAcquireNextImageKHR(kit->device, swapchains[i], 0, VK_NULL_HANDLE,
                                                   test_fence(kit, 0), &(uint32_t){0}),
                             VK_NOT_READY);
    }
    assert_int_equal(skipped, WINDOWS);
    assert_pictures_match(xvfb_screenshot(kit, &xvfb, size), picture, 0, 0);
    assert_weston_centres(kit, &weston, picture);

    for (size_t i = 0; i < WINDOWS; i++) {
        vkDestroySwapchainKHR(kit->device, swapchains[i], NULL);
        vkDestroySurfaceKHR(kit->instance, surfaces[i], NULL);
    }
    test_finish(kit);
    assert_int_equal(heap_live_count(), 0);
    weston_stop(&weston);
    xvfb_stop(&xvfb);
}

int main(void)
{
    const struct CMUnitTest tests[] = {FOLDER_TEST(a_call_fails_and_can_be_repeated)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
