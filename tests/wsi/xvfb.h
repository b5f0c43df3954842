/* An X server of the test's own, on a free display, which DISPLAY then names. */
#pragma once

#include "presenting.h"

#include <xcb/xcb.h>

struct xvfb {
    pid_t process;
    xcb_connection_t *connection;
    const xcb_screen_t *screen;
};

/* `screen` is WxHxDEPTH. `without` names an extension to leave out, or is NULL. */
struct xvfb xvfb_start(const char *screen, const char *without);
void xvfb_stop(struct xvfb *server);

/* At the top left, and without a background: it keeps what was drawn there, even by others. */
xcb_window_t xvfb_window(const struct xvfb *server, VkExtent2D size);
void xvfb_resize(const struct xvfb *server, xcb_window_t window, VkExtent2D size);
/* Of the top left of the screen. */
struct kit_picture xvfb_screenshot(struct kit *kit, const struct xvfb *server, VkExtent2D size);
