/* A native window, and how frames get there. A frame is copied to the window system before
 * tp_window_show returns, so its image is free again at once. Thread-safe.
 *
 * Whatever is made on the connection lasts only while the window has swapchains: that is as long
 * as the application must keep the connection open. */
#pragma once

#include "wsi/frame.h"
#include "wsi/native_types.h"

#include <pthread.h>

/* The extent of a window that takes the size of its frames. */
#define TP_WINDOW_ANY_SIZE UINT32_MAX

struct tp_window_shape {
    VkExtent2D extent;
    bool takes_frames; /* false if its pixel format is not supported */
    bool has_alpha;
};

struct tp_window;

/* All but `describe` are called with the window's lock held. */
struct tp_window_system {
    const VkPresentModeKHR *present_modes;
    uint32_t present_mode_count;

    VkResult (*describe)(const struct tp_window *window, struct tp_window_shape *shape);
    /* These four are NULL where nothing is displayed. `prepare` gets all the memory that `show`
     * needs for the frame, and may be repeated. */
    VkResult (*open)(struct tp_window *window);
    VkResult (*prepare)(struct tp_window *window, const struct tp_frame *frame);
    VkResult (*show)(struct tp_window *window, const struct tp_frame *frame);
    void (*close)(struct tp_window *window);
};

struct tp_native_window {
    const struct tp_window_system *system;
    void *connection; /* NULL if there is none, or if its library is missing */
    uintptr_t id;     /* 0 if there is none */
};

struct tp_native_window tp_headless_window(void);
struct tp_native_window tp_wayland_window(struct wl_display *display, struct wl_surface *surface);
struct tp_native_window tp_xcb_window(xcb_connection_t *connection, xcb_window_t id);
struct tp_native_window tp_xlib_window(Display *display, Window id);

/* Whether windows there can take frames. */
bool tp_wayland_is_supported(void);
bool tp_xcb_supports_visual(xcb_connection_t *connection, xcb_visualid_t visual);
bool tp_xlib_supports_visual(Display *display, VisualID visual);

struct tp_window {
    struct tp_native_window native;
    struct tp_window *next_claimed;

    pthread_mutex_t mutex;
    uint32_t user_count;
    const void *last_user;
    void *state; /* the system's, while open */
};

void tp_window_init(struct tp_window *window, struct tp_native_window native);
void tp_window_finish(struct tp_window *window);

/* VK_SUCCESS or VK_ERROR_SURFACE_LOST_KHR. */
VkResult tp_window_describe(const struct tp_window *window, struct tp_window_shape *shape);

/* A native window has one current swapchain in the process. False if it has one already. */
bool tp_window_claim(struct tp_window *window);
void tp_window_unclaim(struct tp_window *window);

/* Each swapchain, current or retired, is a user. */
VkResult tp_window_add_user(struct tp_window *window);
void tp_window_remove_user(struct tp_window *window);

/* These give VK_SUCCESS, VK_ERROR_SURFACE_LOST_KHR or VK_ERROR_OUT_OF_HOST_MEMORY. Preparing reads
 * no pixels. The frame can then be shown without more memory, unless another was prepared since. */
VkResult tp_window_prepare(struct tp_window *window, const struct tp_frame *frame);
VkResult tp_window_show(struct tp_window *window, const void *user, struct tp_frame frame);
