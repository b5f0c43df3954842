/* Whole programs under Xvfb. Usage: test_window_programs DEFERRED */
#include "deferred.h"
#include "xvfb.h"

#include <stdio.h>
#include <stdlib.h>

static const char *deferred_program;
static struct xvfb server;

/* Waits for news of a window at the top level. Returns the window. */
static xcb_window_t wait_for(uint8_t event_type)
{
    xcb_window_t window = XCB_WINDOW_NONE;
    while (!window) {
        xcb_generic_event_t *event = xcb_wait_for_event(server.connection);
        if (!event)
            kit_fail("The X server is gone.");
        /* These notifications all start alike. */
        if (event->response_type == event_type)
            window = ((xcb_destroy_notify_event_t *)event)->window;
        free(event);
    }
    return window;
}

static int set_up(void **state)
{
    server = xvfb_start("600x600x24", NULL);
    /* A program's last frame stays in this window after it has gone. */
    xvfb_window(&server, (VkExtent2D){600, 600});
    const uint32_t mask = XCB_EVENT_MASK_SUBSTRUCTURE_NOTIFY;
    assert_null(xcb_request_check(
        server.connection, xcb_change_window_attributes_checked(
                               server.connection, server.screen->root, XCB_CW_EVENT_MASK, &mask)));
    return test_create_kit(state);
}

static int tear_down(void **state)
{
    xvfb_stop(&server);
    return test_destroy_kit(state);
}

static struct kit_picture last_frame_of(struct kit *kit, const char *const *arguments,
                                        VkExtent2D size)
{
    assert_int_equal(test_wait(test_start(arguments)), 0);
    wait_for(XCB_DESTROY_NOTIFY);
    return xvfb_screenshot(kit, &server, size);
}

static void vkcube_looks_as_on_lavapipe(void **state)
{
    /* It puts a window of 500 by 500 pixels at (100, 100). */
    const VkExtent2D size = {600, 600};
    const struct kit_picture blank = xvfb_screenshot(*state, &server, size);
    const struct kit_picture actual =
        last_frame_of(*state, (const char *[]){"vkcube", "--c", "12", NULL}, size);

    char lavapipe[300];
    assert_non_null(kit_lavapipe_manifest());
    snprintf(lavapipe, sizeof(lavapipe), "VK_DRIVER_FILES=%s", kit_lavapipe_manifest());
    const struct kit_picture another =
        last_frame_of(*state, (const char *[]){"env", lavapipe, "vkcube", "--c", "1", NULL}, size);
    const struct kit_picture expected =
        last_frame_of(*state, (const char *[]){"env", lavapipe, "vkcube", "--c", "12", NULL}, size);

    /* Both drivers really drew, and the comparison can tell one frame from another. */
    assert_true(kit_compare(actual, blank, 2).outliers > 200000);
    assert_true(kit_compare(actual, another, 2).outliers > 10000);
    /* The texture is not filtered, so a pixel on the border of two texels may take either. */
    assert_pictures_match(actual, expected, 2, 100);
}

static void the_deferred_example_shows_its_scene(void **state)
{
    const VkExtent2D size = {160, 96};
    const struct kit_picture actual = last_frame_of(
        *state,
        (const char *[]){deferred_program, "--window", "--size", "160x96", "--frames", "1", NULL},
        size);
    assert_pictures_match(
        actual, kit_read_picture(*state, deferred_render(*state, DEFERRED_TILED, size)), 0, 0);
}

static void the_deferred_example_ends_with_its_window(void **state)
{
    (void)state;
    const pid_t program =
        test_start((const char *[]){deferred_program, "--window", "--size", "64x64", NULL});
    xcb_destroy_window(server.connection, wait_for(XCB_MAP_NOTIFY));
    xcb_flush(server.connection);
    assert_int_equal(test_wait(program), 0);
}

int main(int argc, char **argv)
{
    if (argc != 2)
        kit_fail("Usage: test_window_programs DEFERRED");
    deferred_program = argv[1];
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(vkcube_looks_as_on_lavapipe, set_up, tear_down),
        cmocka_unit_test_setup_teardown(the_deferred_example_shows_its_scene, set_up, tear_down),
        cmocka_unit_test_setup_teardown(the_deferred_example_ends_with_its_window, set_up,
                                        tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
