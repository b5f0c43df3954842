#pragma once

#include "kit.h"

/* It covers the pixels that are at most `radius` from (x, y). Matches discs.glsl. */
struct disc {
    int32_t x, y, radius;
    uint8_t rgba[4];
};

struct culled_drawing {
    const struct kit_image *image;
    VkTilePropertiesQCOM tiles;
    uint32_t draw_count; /* those that culling kept, summed over the tiles */
};

/* Draws the discs in order, on transparent black. */
struct culled_drawing tile_culling_draw(struct kit *kit, VkExtent2D size, const struct disc *discs,
                                        uint32_t count);
