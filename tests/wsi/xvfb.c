#include "xvfb.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct xvfb xvfb_start(const char *screen, const char *without)
{
    /* The server writes its display's number to the pipe once it is ready. */
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    char fd[16];
    snprintf(fd, sizeof(fd), "%d", ends[1]);
    struct xvfb server = {
        .process = test_start((const char *[]){"Xvfb", "-displayfd", fd, "-screen", "0", screen,
                                               "-nolisten", "tcp", "-noreset", "-nocursor",
                                               without ? "-extension" : NULL, without, NULL}),
    };
    close(ends[1]);
    char display[16] = ":";
    size_t length = 1;
    while (length + 1 < sizeof(display) && read(ends[0], &display[length], 1) == 1 &&
           display[length] != '\n')
        length++;
    display[length] = '\0';
    close(ends[0]);
    if (length == 1)
        kit_fail("Xvfb did not start.");

    setenv("DISPLAY", display, 1);
    unsetenv("WAYLAND_DISPLAY");
    server.connection = xcb_connect(display, NULL);
    assert_false(xcb_connection_has_error(server.connection));
    server.screen = xcb_setup_roots_iterator(xcb_get_setup(server.connection)).data;
    return server;
}

void xvfb_stop(struct xvfb *server)
{
    xcb_disconnect(server->connection);
    test_stop(&server->process);
}

xcb_window_t xvfb_window(const struct xvfb *server, VkExtent2D size)
{
    xcb_connection_t *connection = server->connection;
    const xcb_window_t window = xcb_generate_id(connection);
    xcb_create_window(connection, XCB_COPY_FROM_PARENT, window, server->screen->root, 0, 0,
                      (uint16_t)size.width, (uint16_t)size.height, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT,
                      XCB_COPY_FROM_PARENT, 0, NULL);
    assert_null(xcb_request_check(connection, xcb_map_window_checked(connection, window)));
    return window;
}

void xvfb_resize(const struct xvfb *server, xcb_window_t window, VkExtent2D size)
{
    const xcb_void_cookie_t request = xcb_configure_window_checked(
        server->connection, window, XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT,
        (const uint32_t[]){size.width, size.height});
    assert_null(xcb_request_check(server->connection, request));
}

struct kit_picture xvfb_screenshot(struct kit *kit, const struct xvfb *server, VkExtent2D size)
{
    const xcb_get_image_cookie_t request =
        xcb_get_image(server->connection, XCB_IMAGE_FORMAT_Z_PIXMAP, server->screen->root, 0, 0,
                      (uint16_t)size.width, (uint16_t)size.height, UINT32_MAX);
    xcb_get_image_reply_t *reply = xcb_get_image_reply(server->connection, request, NULL);
    assert_non_null(reply);

    const size_t size_B = (size_t)size.width * size.height * 4;
    const uint8_t *bgrx = xcb_get_image_data(reply);
    uint8_t *rgba = kit_alloc(kit, size_B);
    for (size_t i = 0; i < size_B; i += 4)
        memcpy(&rgba[i], (const uint8_t[]){bgrx[i + 2], bgrx[i + 1], bgrx[i], 255}, 4);
    free(reply);
    return (struct kit_picture){size.width, size.height, rgba};
}
