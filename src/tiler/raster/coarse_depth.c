#include "tiler/raster/coarse_depth.h"

#include "tiler/raster/coverage.h"

#include <math.h>

/* Bounds of a triangle's depth over each zone: those of the first, and the step to the next. */
struct depth_bounds {
    float nearest, farthest;
    float per_column, per_row;
};

static struct depth_bounds bound_depth(const struct tp_coarse_depth *coarse,
                                       const struct tp_shape *shape,
                                       const struct tp_draw_setup *setup)
{
    struct tp_planes planes = tp_shape_planes(shape);
    float at_anchor = setup->depth_order * planes.at_anchor[TP_PLANE_Z];
    float per_x = setup->depth_order * planes.per_x[TP_PLANE_Z];
    float per_y = setup->depth_order * planes.per_y[TP_PLANE_Z];
    float dx = (float)coarse->x + (TP_ZONE_SIZE - 1) / 2.0f - planes.anchor[0];
    float dy = (float)coarse->y + (TP_ZONE_SIZE - 1) / 2.0f - planes.anchor[1];

    /* Beyond the slope, the margin covers rounding here, in the fragments and in the attachment. */
    float magnitude =
        1 + fabsf(per_x) * (fabsf(dx) + TP_CELL_SIZE) + fabsf(per_y) * (fabsf(dy) + TP_CELL_SIZE);
    float margin = (fabsf(per_x) + fabsf(per_y)) * TP_ZONE_SIZE / 2 + magnitude * 0x1p-20f +
                   (setup->depth_bits ? 2 / (float)tp_low_bits(setup->depth_bits) : 0);
    float middle = at_anchor + per_x * dx + per_y * dy;
    return (struct depth_bounds){middle - margin, middle + margin, per_x * TP_ZONE_SIZE,
                                 per_y * TP_ZONE_SIZE};
}

static tp_f32x4 at_zones(float first, struct depth_bounds bounds, uint32_t row, uint32_t column)
{
    return first + (float)row * bounds.per_row +
           ((float)column + (tp_f32x4){0, 1, 2, 3}) * bounds.per_column;
}

TP_FOR_EACH_PROCESSOR void tp_coarse_depth_add(struct tp_coarse_depth *coarse,
                                               const struct tp_shape *shape,
                                               const struct tp_draw_setup *setup)
{
    struct tp_edges edges;
    tp_edges_init(&edges, shape->x, shape->y, coarse->x, coarse->y, setup->coverage_samples);
    tp_i32x4 least = tp_edges_extreme(&edges, setup->coverage_samples, TP_ZONE_SIZE, false);
    struct depth_bounds bounds = bound_depth(coarse, shape, setup);

    for (uint32_t row = 0; row < TP_ZONES_PER_ROW; row++, least += TP_ZONE_SIZE * edges.per_y) {
        int32_t y = coarse->y + (int32_t)row * TP_ZONE_SIZE;
        bool row_is_drawn = y >= shape->pixels.y0 && y + TP_ZONE_SIZE <= shape->pixels.y1;
        for (uint32_t column = 0; column < TP_ZONES_PER_ROW; column += 4) {
            tp_i32x4 offsets = ((int32_t)column + (tp_i32x4){0, 1, 2, 3}) * TP_ZONE_SIZE;
            tp_i32x4 x = coarse->x + offsets;
            tp_i32x4 covers = (tp_edges_along_row(&edges, least, offsets) >= 0) &
                              (x >= shape->pixels.x0) & (x + TP_ZONE_SIZE <= shape->pixels.x1) &
                              -(int32_t)row_is_drawn;
            tp_f32x4 *farthest = &coarse->farthest[row][column / 4];
            tp_f32x4 depth = at_zones(bounds.farthest, bounds, row, column);
            if (!coarse->has_occluders)
                *farthest = (tp_f32x4){0} + INFINITY;
            covers &= depth < *farthest;
            *farthest = (tp_f32x4)((covers & (tp_i32x4)depth) | (~covers & (tp_i32x4)*farthest));
        }
    }
    coarse->has_occluders = true;
}

uint64_t tp_coarse_depth_test(const struct tp_coarse_depth *coarse, const struct tp_shape *shape,
                              const struct tp_draw_setup *setup)
{
    struct depth_bounds bounds = bound_depth(coarse, shape, setup);
    uint64_t hidden = 0;
    for (uint32_t row = 0; row < TP_ZONES_PER_ROW; row++) {
        for (uint32_t column = 0; column < TP_ZONES_PER_ROW; column += 4)
            hidden |= (uint64_t)tp_sign_bits(at_zones(bounds.nearest, bounds, row, column) >
                                             coarse->farthest[row][column / 4])
                      << (TP_ZONES_PER_ROW * row + column);
    }
    return hidden;
}
