/* Hidden surface removal, like Adreno's LRZ. Before a cell is drawn, its large opaque triangles
 * give each zone of 8x8 pixels a depth that nothing visible lies behind, whatever the order of
 * drawing. */
#pragma once

#include "tiler/raster/shape.h"

enum {
    TP_ZONE_SIZE = 8,
    TP_ZONES_PER_ROW = TP_CELL_SIZE / TP_ZONE_SIZE
};

struct tp_coarse_depth {
    bool has_occluders; /* otherwise the rest means nothing */
    int32_t x, y;       /* of the cell */
    /* Depths are multiplied by the draws' `depth_order`, so that less is always nearer. */
    tp_f32x4 farthest[TP_ZONES_PER_ROW][TP_ZONES_PER_ROW / 4];
};

/* `shape->pixels` is what may be drawn of it in the cell. */
void tp_coarse_depth_add(struct tp_coarse_depth *coarse, const struct tp_shape *shape,
                         const struct tp_draw_setup *setup);

/* A byte for each row of zones, and a bit for each zone in which the triangle is hidden. */
uint64_t tp_coarse_depth_test(const struct tp_coarse_depth *coarse, const struct tp_shape *shape,
                              const struct tp_draw_setup *setup);

/* For a triangle that is no larger than a zone. */
TP_ALWAYS_INLINE bool tp_coarse_depth_hides(const struct tp_coarse_depth *coarse,
                                            const struct tp_shape *shape,
                                            const struct tp_draw_setup *setup)
{
    bool is_hidden = true;
    for (uint32_t i = 0; i < 4; i++) {
        uint32_t column =
            (uint32_t)((i & 1 ? shape->pixels.x1 - 1 : shape->pixels.x0) - coarse->x) /
            TP_ZONE_SIZE;
        uint32_t row = (uint32_t)((i & 2 ? shape->pixels.y1 - 1 : shape->pixels.y0) - coarse->y) /
                       TP_ZONE_SIZE;
        for (uint32_t corner = 0; corner < 3; corner++)
            is_hidden &= setup->depth_order * tp_shape_corner(shape, corner)[TP_PLANE_Z] >
                         coarse->farthest[row][column / 4][column % 4];
    }
    return is_hidden;
}
