/* Wayland surfaces, checked against screenshots of a headless Weston that each test starts. */
#include "presenting.h"
#include "xdg-shell.h"

#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include <vulkan/vulkan_wayland.h>

static const VkExtent2D screen = {160, 100};

static struct {
    pid_t weston;
    struct wl_display *display;
    struct wl_compositor *compositor;
    struct xdg_wm_base *shell;
    struct wl_surface *native;
    struct xdg_surface *role;
    struct xdg_toplevel *toplevel;
    bool is_configured;

    struct kit *kit;
    VkSurfaceKHR surface;
    struct kit_swapchain swapchain;
} f;

static void start_weston(void)
{
    char folder[PATH_MAX];
    assert_non_null(getcwd(folder, sizeof(folder)));
    setenv("XDG_RUNTIME_DIR", folder, 1);
    setenv("XDG_PICTURES_DIR", folder, 1);
    setenv("WAYLAND_DISPLAY", "weston", 1);
    unsetenv("WAYLAND_SOCKET");
    unsetenv("DISPLAY");
    FILE *config = fopen("weston.ini", "w");
    if (!config)
        kit_fail("Cannot write weston.ini.");
    fputs("[shell]\nstartup-animation=none\npanel-position=none\n[input-method]\npath=\n", config);
    assert_int_equal(fclose(config), 0);
    setenv("XDG_CONFIG_HOME", folder, 1);

    /* --debug allows screenshots. */
    f.weston = test_start((const char *[]){"weston", "--backend=headless-backend.so",
                                           "--use-pixman", "--width=160", "--height=100",
                                           "--socket=weston", "--debug", "--log=weston.log", NULL});
    while (!(f.display = wl_display_connect(NULL))) {
        if (waitpid(f.weston, NULL, WNOHANG) != 0)
            kit_fail("Weston did not start.");
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
    }
}

static void on_global(void *data, struct wl_registry *registry, uint32_t name,
                      const char *interface, uint32_t version)
{
    (void)data, (void)version;
    if (strcmp(interface, wl_compositor_interface.name) == 0)
        f.compositor = wl_registry_bind(registry, name, &wl_compositor_interface, 4);
    else if (strcmp(interface, xdg_wm_base_interface.name) == 0)
        f.shell = wl_registry_bind(registry, name, &xdg_wm_base_interface, 1);
}

static void on_configure(void *data, struct xdg_surface *role, uint32_t serial)
{
    (void)data;
    xdg_surface_ack_configure(role, serial);
    f.is_configured = true;
}

static void open_window(void)
{
    static const struct wl_registry_listener on_registry = {.global = on_global};
    static const struct xdg_surface_listener on_role = {on_configure};
    struct wl_registry *registry = wl_display_get_registry(f.display);
    wl_registry_add_listener(registry, &on_registry, NULL);
    assert_true(wl_display_roundtrip(f.display) >= 0);
    wl_registry_destroy(registry);

    f.native = wl_compositor_create_surface(f.compositor);
    f.role = xdg_wm_base_get_xdg_surface(f.shell, f.native);
    xdg_surface_add_listener(f.role, &on_role, NULL);
    f.toplevel = xdg_surface_get_toplevel(f.role);
    /* The shell then centres it on black. */
    xdg_toplevel_set_fullscreen(f.toplevel, NULL);
    wl_surface_commit(f.native);
    while (!f.is_configured)
        assert_true(wl_display_dispatch(f.display) >= 0);
}

static void close_window(void)
{
    if (f.toplevel) {
        xdg_toplevel_destroy(f.toplevel);
        xdg_surface_destroy(f.role);
    }
    f.toplevel = NULL;
}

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
    start_weston();
    open_window();
    f.kit = test_presenting_kit("VK_KHR_wayland_surface");
    const VkWaylandSurfaceCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR,
        .display = f.display,
        .surface = f.native,
    };
    KIT_CHECK(vkCreateWaylandSurfaceKHR(f.kit->instance, &info, NULL, &f.surface));
    replace_swapchain(screen, VK_PRESENT_MODE_FIFO_KHR);
    return 0;
}

static int tear_down(void **state)
{
    test_finish_presenting(f.kit, f.surface, &f.swapchain);
    close_window();
    wl_surface_destroy(f.native);
    xdg_wm_base_destroy(f.shell);
    wl_compositor_destroy(f.compositor);
    wl_display_disconnect(f.display);
    test_stop(&f.weston);
    return test_leave_folder(state);
}

static void assert_screen_centres(struct kit_picture expected)
{
    assert_true(wl_display_roundtrip(f.display) >= 0);
    assert_int_equal(test_wait(test_start((const char *[]){"weston-screenshooter", NULL})), 0);
    glob_t files;
    assert_int_equal(glob("*.png", 0, NULL, &files), 0);
    const struct kit_picture shot = test_read_png(f.kit, files.gl_pathv[0]);
    unlink(files.gl_pathv[0]);
    globfree(&files);

    const size_t left = (shot.width - expected.width) / 2,
                 top = (shot.height - expected.height) / 2;
    const size_t row_B = (size_t)expected.width * 4;
    uint8_t *centre = kit_alloc(f.kit, row_B * expected.height);
    for (size_t y = 0; y < expected.height; y++)
        memcpy(&centre[y * row_B], &shot.rgba[((top + y) * shot.width + left) * 4], row_B);
    assert_pictures_match((struct kit_picture){expected.width, expected.height, centre}, expected,
                          0, 0);
}

static void frames_arrive_in_each_mode_and_size(void **state)
{
    (void)state;
    assert_true(
        vkGetPhysicalDeviceWaylandPresentationSupportKHR(f.kit->physical_device, 0, f.display));
    for (uint32_t frame = 0; frame <= 8; frame++)
        KIT_CHECK(test_present_pattern(f.kit, &f.swapchain, frame));
    assert_screen_centres(test_pattern(f.kit, screen, 8));

    const VkExtent2D smaller = {90, 50};
    replace_swapchain(smaller, VK_PRESENT_MODE_MAILBOX_KHR);
    for (uint32_t frame = 0; frame <= 20; frame++)
        KIT_CHECK(test_present_pattern(f.kit, &f.swapchain, frame));
    assert_screen_centres(test_pattern(f.kit, smaller, 20));
}

static void a_changed_region_arrives(void **state)
{
    (void)state;
    const struct kit_picture before = test_pattern(f.kit, screen, 0);
    KIT_CHECK(test_present_pattern(f.kit, &f.swapchain, 0));
    assert_screen_centres(before);

    const VkRectLayerKHR change = {{70, 20}, {30, 10}, 0};
    const size_t size_B = (size_t)screen.width * screen.height * 4;
    uint8_t *rgba = memcpy(kit_alloc(f.kit, size_B), before.rgba, size_B);
    for (size_t y = change.offset.y; y < change.offset.y + change.extent.height; y++)
        memset(&rgba[(y * screen.width + change.offset.x) * 4], 255, change.extent.width * 4);
    const struct kit_picture after = {screen.width, screen.height, rgba};
    const VkPresentRegionsKHR regions = {
        .sType = VK_STRUCTURE_TYPE_PRESENT_REGIONS_KHR,
        .swapchainCount = 1,
        .pRegions = &(VkPresentRegionKHR){1, &change},
    };
    KIT_CHECK(kit_present(f.kit, &f.swapchain, test_image_of(f.kit, after), &regions));
    assert_screen_centres(after);
}

/* The surface outlives its window, but the compositor no longer asks for frames. */
static void presenting_to_a_closed_window_returns(void **state)
{
    (void)state;
    KIT_CHECK(test_present_pattern(f.kit, &f.swapchain, 0));
    close_window();
    for (uint32_t frame = 0; frame < 5; frame++)
        assert_int_equal(test_present_pattern(f.kit, &f.swapchain, frame), VK_SUCCESS);
}

static void a_lost_connection_loses_the_surface(void **state)
{
    (void)state;
    KIT_CHECK(test_present_pattern(f.kit, &f.swapchain, 0));
    const uint32_t acquired = test_acquire(f.kit, &f.swapchain);
    test_stop(&f.weston);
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
