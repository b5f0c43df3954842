/* Pictures on the host: saving and comparing. */
#pragma once

#include "kit_resources.h"

/* Rows of RGBA bytes, top first. It does not own them. */
struct kit_picture {
    uint32_t width, height;
    const uint8_t *rgba;
};

struct kit_difference {
    uint32_t max;     /* the largest difference in one channel, 0 to 255 */
    double mean;      /* over all channels */
    size_t outliers;  /* pixels with a channel that differs by more than the tolerance */
    VkOffset2D first; /* the first of them */
};

/* Of an R8G8B8A8 image. The pixels last as long as the kit. */
struct kit_picture kit_read_picture(struct kit *kit, const struct kit_image *image);
/* Alpha is left out. */
void kit_write_png(struct kit_picture picture, const char *path);
struct kit_difference kit_compare(struct kit_picture a, struct kit_picture b, uint32_t tolerance);
