/* A finished image on its way to a window or a file. */
#pragma once

#include "format/image_layout.h"

enum {
    TP_FRAME_PIXEL_B = 4,
    TP_FRAME_FORMAT_COUNT = 4,
};

extern const VkFormat tp_frame_formats[TP_FRAME_FORMAT_COUNT];

struct tp_frame {
    struct tp_surface image; /* in one of tp_frame_formats */
    bool is_opaque;          /* otherwise its colours are multiplied by its alpha */
    bool waits_for_refresh;
    /* All that differs from the window's last frame. None: everything may. */
    const VkRectLayerKHR *changes;
    uint32_t change_count;
};

static inline size_t tp_frame_size_B(const struct tp_frame *frame)
{
    return (size_t)frame->image.width * frame->image.height * TP_FRAME_PIXEL_B;
}

/* Writes tightly packed rows of blue, green, red and alpha bytes, which every window takes. */
void tp_frame_pack(const struct tp_frame *frame, uint32_t *pixels);
