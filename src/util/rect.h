/* Pixel rectangles. */
#pragma once

#include "util/bits.h"

#include <vulkan/vulkan_core.h>

/* Half-open: (x1, y1) is the first pixel outside. */
struct tp_rect {
    int32_t x0, y0, x1, y1;
};

static inline struct tp_rect tp_rect_from_vk(VkRect2D rect)
{
    return (struct tp_rect){
        rect.offset.x, rect.offset.y,
        (int32_t)TP_MIN((int64_t)rect.offset.x + rect.extent.width, INT32_MAX),
        (int32_t)TP_MIN((int64_t)rect.offset.y + rect.extent.height, INT32_MAX)};
}

static inline bool tp_rect_is_empty(struct tp_rect rect)
{
    return rect.x0 >= rect.x1 || rect.y0 >= rect.y1;
}

static inline bool tp_rect_contains(struct tp_rect rect, int32_t x, int32_t y)
{
    return x >= rect.x0 && x < rect.x1 && y >= rect.y0 && y < rect.y1;
}

static inline struct tp_rect tp_rect_intersect(struct tp_rect a, struct tp_rect b)
{
    return (struct tp_rect){TP_MAX(a.x0, b.x0), TP_MAX(a.y0, b.y0), TP_MIN(a.x1, b.x1),
                            TP_MIN(a.y1, b.y1)};
}

static inline struct tp_rect tp_rect_grow(struct tp_rect rect, int32_t x, int32_t y)
{
    return (struct tp_rect){rect.x0 - x, rect.y0 - y, rect.x1 + x, rect.y1 + y};
}
