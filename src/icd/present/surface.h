#pragma once

#include "icd/object.h"
#include "wsi/window.h"

struct tp_window_surface {
    struct tp_object object;
    struct tp_window window;
};

TP_DEFINE_HANDLE(tp_window_surface, VkSurfaceKHR)

static inline struct tp_window *tp_surface_window(VkSurfaceKHR handle)
{
    return &tp_window_surface_from(handle)->window;
}
