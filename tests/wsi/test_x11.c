/* XCB and Xlib surfaces, checked against what the server displays. */
#include "xvfb.h"

#include <X11/Xlib.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include <vulkan/vulkan_xcb.h>
#include <vulkan/vulkan_xlib.h>

static const VkExtent2D small = {101, 67}, large = {150, 90};

struct fixture {
    struct xvfb server;
    struct kit *kit;
    xcb_window_t window;
    VkSurfaceKHR surface;
    struct kit_swapchain swapchain;
};

static VkSurfaceKHR xcb_surface(const struct fixture *f)
{
    const VkXcbSurfaceCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR,
        .connection = f->server.connection,
        .window = f->window,
    };
    VkSurfaceKHR surface;
    KIT_CHECK(vkCreateXcbSurfaceKHR(f->kit->instance, &info, NULL, &surface));
    return surface;
}

static void replace_swapchain(struct fixture *f)
{
    VkSwapchainKHR old = f->swapchain.handle;
    f->swapchain =
        test_swapchain(f->kit, (struct kit_swapchain_params){.surface = f->surface, .old = old});
    vkDestroySwapchainKHR(f->kit->device, old, NULL);
}

static struct fixture on_xcb(struct xvfb server, VkExtent2D size)
{
    struct fixture f = {.server = server, .kit = test_presenting_kit("VK_KHR_xcb_surface")};
    f.window = xvfb_window(&f.server, size);
    f.surface = xcb_surface(&f);
    replace_swapchain(&f);
    return f;
}

static struct fixture on_xlib(Display **display)
{
    struct fixture f = {.server = xvfb_start("160x100x24", NULL),
                        .kit = test_presenting_kit("VK_KHR_xlib_surface")};
    *display = XOpenDisplay(NULL);
    assert_non_null(*display);
    /* Not flushed: the driver's requests must still come after these. */
    f.window = (xcb_window_t)XCreateSimpleWindow(*display, DefaultRootWindow(*display), 0, 0,
                                                 small.width, small.height, 0, 0, 0);
    XMapWindow(*display, f.window);
    const VkXlibSurfaceCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_XLIB_SURFACE_CREATE_INFO_KHR,
        .dpy = *display,
        .window = f.window,
    };
    KIT_CHECK(vkCreateXlibSurfaceKHR(f.kit->instance, &info, NULL, &f.surface));
    replace_swapchain(&f);
    return f;
}

static void finish(struct fixture *f)
{
    test_finish_presenting(f->kit, f->surface, &f->swapchain);
    xvfb_stop(&f->server);
}

static void assert_shows_a_frame(const struct fixture *f, VkExtent2D size, uint32_t seed)
{
    KIT_CHECK(test_present_pattern(f->kit, &f->swapchain, seed));
    assert_pictures_match(xvfb_screenshot(f->kit, &f->server, size),
                          test_pattern(f->kit, size, seed), 0, 0);
}

static bool server_maps_a_frame(const struct xvfb *server)
{
    char line[512];
    snprintf(line, sizeof(line), "/proc/%d/maps", server->process);
    FILE *maps = fopen(line, "r");
    bool found = false;
    while (maps && fgets(line, sizeof(line), maps))
        found |= strstr(line, "tilepipe-frame") != NULL;
    assert_true(maps && fclose(maps) == 0);
    return found;
}

static void frames_arrive_through_shared_memory(void **state)
{
    (void)state;
    struct fixture f = on_xcb(xvfb_start("160x100x24", NULL), small);
    assert_true(vkGetPhysicalDeviceXcbPresentationSupportKHR(
        f.kit->physical_device, 0, f.server.connection, f.server.screen->root_visual));
    for (uint32_t frame = 0; frame < 4; frame++)
        assert_shows_a_frame(&f, small, frame);
    assert_true(server_maps_a_frame(&f.server));

    struct kit_swapchain_params rival = {.surface = xcb_surface(&f)};
    struct kit_swapchain refused;
    assert_int_equal(kit_create_swapchain(f.kit, &rival, &refused),
                     VK_ERROR_NATIVE_WINDOW_IN_USE_KHR);
    vkDestroySurfaceKHR(f.kit->instance, rival.surface, NULL);

    test_finish_presenting(f.kit, f.surface, &f.swapchain);
    assert_false(server_maps_a_frame(&f.server));
    xvfb_stop(&f.server);
}

static void a_frame_larger_than_a_request_arrives_without_it(void **state)
{
    (void)state;
    const VkExtent2D size = {2100, 2000};
    struct fixture f = on_xcb(xvfb_start("2100x2000x24", "MIT-SHM"), size);
    assert_true(size.width * size.height > xcb_get_maximum_request_length(f.server.connection));
    assert_shows_a_frame(&f, size, 1);
    assert_false(server_maps_a_frame(&f.server));
    finish(&f);
}

static void a_16_bit_window_is_not_supported(void **state)
{
    (void)state;
    struct fixture f = {.server = xvfb_start("160x100x16", NULL),
                        .kit = test_presenting_kit("VK_KHR_xcb_surface")};
    f.window = xvfb_window(&f.server, small);
    f.surface = xcb_surface(&f);
    VkBool32 supported;
    KIT_CHECK(
        vkGetPhysicalDeviceSurfaceSupportKHR(f.kit->physical_device, 0, f.surface, &supported));
    assert_false(supported);
    finish(&f);
}

static void resizing_makes_the_swapchain_out_of_date(void **state)
{
    (void)state;
    struct fixture f = on_xcb(xvfb_start("160x100x24", NULL), small);
    assert_shows_a_frame(&f, small, 0);
    const uint32_t acquired = test_acquire(f.kit, &f.swapchain);
    xvfb_resize(&f.server, f.window, large);
    assert_int_equal(test_present_pattern(f.kit, &f.swapchain, 0), VK_ERROR_OUT_OF_DATE_KHR);
    assert_int_equal(test_present(f.kit, &f.swapchain, acquired), VK_ERROR_OUT_OF_DATE_KHR);
    replace_swapchain(&f);
    assert_shows_a_frame(&f, large, 1);
    finish(&f);
}

static void a_closed_window_loses_the_surface(void **state)
{
    (void)state;
    struct fixture f = on_xcb(xvfb_start("160x100x24", NULL), small);
    assert_shows_a_frame(&f, small, 0);
    const uint32_t acquired = test_acquire(f.kit, &f.swapchain);
    xcb_destroy_window(f.server.connection, f.window);
    assert_surface_is_lost(f.kit, f.surface, &f.swapchain, acquired);
    /* The driver's errors are its own. */
    assert_null(xcb_poll_for_event(f.server.connection));
    finish(&f);
}

static void a_lost_connection_loses_the_surface(void **state)
{
    (void)state;
    struct fixture f = on_xcb(xvfb_start("160x100x24", NULL), small);
    assert_shows_a_frame(&f, small, 0);
    const uint32_t acquired = test_acquire(f.kit, &f.swapchain);
    test_stop(&f.server.process);
    assert_surface_is_lost(f.kit, f.surface, &f.swapchain, acquired);
    finish(&f);

    sigset_t blocked;
    assert_int_equal(pthread_sigmask(SIG_BLOCK, NULL, &blocked), 0);
    assert_false(sigismember(&blocked, SIGPIPE));
}

/* In these two, an error that reached Xlib's default handlers would end the test program. */

static void xlib_hears_nothing_of_a_closed_window(void **state)
{
    (void)state;
    Display *display;
    struct fixture f = on_xlib(&display);
    assert_shows_a_frame(&f, small, 0);
    const uint32_t acquired = test_acquire(f.kit, &f.swapchain);
    XDestroyWindow(display, f.window);
    assert_surface_is_lost(f.kit, f.surface, &f.swapchain, acquired);
    test_finish_presenting(f.kit, f.surface, &f.swapchain);
    XCloseDisplay(display);
    xvfb_stop(&f.server);
}

static void xlib_hears_nothing_of_a_lost_connection(void **state)
{
    (void)state;
    /* Xlib cannot close a lost display without exiting, so it stays. */
    static Display *display;
    struct fixture f = on_xlib(&display);
    assert_shows_a_frame(&f, small, 0);
    const uint32_t acquired = test_acquire(f.kit, &f.swapchain);
    XNoOp(display); /* stays in Xlib's buffer */
    test_stop(&f.server.process);
    assert_surface_is_lost(f.kit, f.surface, &f.swapchain, acquired);
    finish(&f);
}

int main(void)
{
    signal(SIGPIPE, SIG_DFL);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_arrive_through_shared_memory),
        cmocka_unit_test(a_frame_larger_than_a_request_arrives_without_it),
        cmocka_unit_test(a_16_bit_window_is_not_supported),
        cmocka_unit_test(resizing_makes_the_swapchain_out_of_date),
        cmocka_unit_test(a_closed_window_loses_the_surface),
        cmocka_unit_test(a_lost_connection_loses_the_surface),
        cmocka_unit_test(xlib_hears_nothing_of_a_closed_window),
        cmocka_unit_test(xlib_hears_nothing_of_a_lost_connection),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
