/* A headless Weston of the test's own, with one window. It works in the current folder, which
 * should be empty. Only one runs at a time. */
#pragma once

#include "presenting.h"

#include <vulkan/vulkan_wayland.h>

static const VkExtent2D weston_screen = {160, 100};

struct weston {
    pid_t process;
    VkWaylandSurfaceCreateInfoKHR window;
};

struct weston weston_start(void);
/* Its wl_surface stays. */
void weston_close_window(void);
void weston_stop(struct weston *server);

void assert_weston_centres(struct kit *kit, const struct weston *server,
                           struct kit_picture expected);
