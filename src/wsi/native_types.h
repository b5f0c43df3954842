/* The window systems' types that Vulkan's headers name. Xlib's own header would bring macros such
 * as None and Status into every file of the driver. */
#pragma once

#include <vulkan/vulkan_core.h>

typedef struct xcb_connection_t xcb_connection_t;
typedef uint32_t xcb_window_t;
typedef uint32_t xcb_visualid_t;

typedef struct _XDisplay Display; /* NOLINT(bugprone-reserved-identifier): Xlib's name */
typedef unsigned long Window;
typedef unsigned long VisualID;

struct wl_display;
struct wl_surface;

#include <vulkan/vulkan_wayland.h>
#include <vulkan/vulkan_xcb.h>
#include <vulkan/vulkan_xlib.h>
