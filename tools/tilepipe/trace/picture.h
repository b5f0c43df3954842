/* Attachments as people see them. */
#pragma once

#include "format/format.h"
#include "trace/reader.h"

/* Rows of RGB bytes, which the owner frees. */
struct picture {
    uint32_t width, height;
    uint8_t *rgb;
};

/* NULL for a format that this release does not know. */
const struct tp_format *format_of(const struct attachment *attachment);

/* Colours are shown as they are, floats through the sRGB curve. Depth, integers and lone floats are
 * stretched from their least value to their greatest. An unknown format is black. */
struct picture picture_of_slice(const struct pass *pass, const struct attachment *attachment,
                                const uint8_t *slice);

void add_png(struct tp_bytes *bytes, struct picture picture);
