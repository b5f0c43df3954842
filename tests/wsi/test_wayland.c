/* Wayland surfaces, checked against screenshots of a headless Weston that each test starts. */
#include "weston.h"

#include <string.h>

static struct {
    struct weston server;
    struct kit *kit;
    VkSurfaceKHR surface;
    struct kit_swapchain swapchain;
} f;

static void replace_swapchain(VkExtent2D size, VkPresentModeKHR mode)
{
    VkSwapchainKHR old = f.swapchain.handle;
    f.swapchain = test_swapchain(
        f.kit, (struct kit_swapchain_params){
                   .surface = f.surface, .extent = size, .present_mode = mode, .old = old});
    vkDestroySwapchainKHR(f.kit->device, old, NULL);
}

static int set_up(void **state)
{
    memset(&f, 0, sizeof(f));
    if (test_enter_folder(state) != 0)
        return -1;
    f.server = weston_start();
    f.kit = test_presenting_kit("VK_KHR_wayland_surface");
    KIT_CHECK(vkCreateWaylandSurfaceKHR(f.kit->instance, &f.server.window, NULL, &f.surface));
    replace_swapchain(weston_screen, VK_PRESENT_MODE_FIFO_KHR);
    return 0;
}

static int tear_down(void **state)
{
    test_finish_presenting(f.kit, f.surface, &f.swapchain);
    weston_stop(&f.server);
    return test_leave_folder(state);
}

static void frames_arrive_in_each_mode_and_size(void **state)
{
    (void)state;
    assert_true(vkGetPhysicalDeviceWaylandPresentationSupportKHR(f.kit->physical_device, 0,
                                                                 f.server.window.display));
    for (uint32_t frame = 0; frame <= 8; frame++)
        KIT_CHECK(test_present_pattern(f.kit, &f.swapchain, frame));
    assert_weston_centres(f.kit, &f.server, test_pattern(f.kit, weston_screen, 8));

    const VkExtent2D smaller = {90, 50};
    replace_swapchain(smaller, VK_PRESENT_MODE_MAILBOX_KHR);
    for (uint32_t frame = 0; frame <= 20; frame++)
        KIT_CHECK(test_present_pattern(f.kit, &f.swapchain, frame));
    assert_weston_centres(f.kit, &f.server, test_pattern(f.kit, smaller, 20));
}

static void a_changed_region_arrives(void **state)
{
    (void)state;
    const struct kit_picture before = test_pattern(f.kit, weston_screen, 0);
    KIT_CHECK(test_present_pattern(f.kit, &f.swapchain, 0));
    assert_weston_centres(f.kit, &f.server, before);

    const VkRectLayerKHR change = {{70, 20}, {30, 10}, 0};
    const size_t size_B = (size_t)weston_screen.width * weston_screen.height * 4;
    uint8_t *rgba = memcpy(kit_alloc(f.kit, size_B), before.rgba, size_B);
    for (size_t y = change.offset.y; y < change.offset.y + change.extent.height; y++)
        memset(&rgba[(y * weston_screen.width + change.offset.x) * 4], 255,
               change.extent.width * 4);
    const struct kit_picture after = {weston_screen.width, weston_screen.height, rgba};
    const VkPresentRegionsKHR regions = {
        .sType = VK_STRUCTURE_TYPE_PRESENT_REGIONS_KHR,
        .swapchainCount = 1,
        .pRegions = &(VkPresentRegionKHR){1, &change},
    };
    KIT_CHECK(kit_present(f.kit, &f.swapchain, test_image_of(f.kit, after), &regions));
    assert_weston_centres(f.kit, &f.server, after);
}

/* The surface outlives its window, but the compositor no longer asks for frames. */
static void presenting_to_a_closed_window_returns(void **state)
{
    (void)state;
    KIT_CHECK(test_present_pattern(f.kit, &f.swapchain, 0));
    weston_close_window();
    for (uint32_t frame = 0; frame < 5; frame++)
        assert_int_equal(test_present_pattern(f.kit, &f.swapchain, frame), VK_SUCCESS);
}

static void a_lost_connection_loses_the_surface(void **state)
{
    (void)state;
    KIT_CHECK(test_present_pattern(f.kit, &f.swapchain, 0));
    const uint32_t acquired = test_acquire(f.kit, &f.swapchain);
    test_stop(&f.server.process);
    assert_surface_is_lost(f.kit, f.surface, &f.swapchain, acquired);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(frames_arrive_in_each_mode_and_size, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_changed_region_arrives, set_up, tear_down),
        cmocka_unit_test_setup_teardown(presenting_to_a_closed_window_returns, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_lost_connection_loses_the_surface, set_up, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
