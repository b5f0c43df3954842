/* One thread's work on one batch. */
#pragma once

#include "tiler/geometry/geometry.h"

struct tp_unbinned_triangle {
    struct tp_triangle triangle;
    uint8_t first_cell[2], last_cell[2];
};

struct tp_assembler {
    const struct tp_team *alone;

    /* The piece being assembled */
    const struct tp_draw_setup *setup;
    struct tp_rect bounds;
    const uint8_t *vertices;
    const struct tp_vertex_summary *summaries;
    const float (*clip_positions)[4];
    const float *point_sizes;

    /* The batch so far, in the worker's scratch memory */
    struct tp_unbinned_triangle *triangles;
    uint32_t triangle_count, corner_count;
};

void tp_batch_run(struct tp_batch *batch, const struct tp_geometry_params *params,
                  const struct tp_team *alone);

/* clip.c: a primitive that is not simply a filled triangle within the guard band. */
void tp_assemble_slowly(struct tp_assembler *assembler, struct tp_triangle primitive,
                        uint32_t corner_count);

/* Makes room for this many more triangles, beyond a whole batch's. False when out of memory. */
bool tp_assembler_reserve(struct tp_assembler *assembler, uint32_t count);

/* Keeps a triangle unless it touches no pixel. There is room for it. */
static inline void tp_assembler_add(struct tp_assembler *assembler, struct tp_triangle triangle,
                                    const int32_t x[3], const int32_t y[3], bool is_visible)
{
    struct tp_rect pixels =
        tp_rect_intersect(tp_pixel_bounds(x, y, assembler->setup->sample_count), assembler->bounds);
    assembler->triangles[assembler->triangle_count] = (struct tp_unbinned_triangle){
        triangle,
        {(uint8_t)(pixels.x0 >> TP_CELL_SHIFT), (uint8_t)(pixels.y0 >> TP_CELL_SHIFT)},
        {(uint8_t)((pixels.x1 - 1) >> TP_CELL_SHIFT), (uint8_t)((pixels.y1 - 1) >> TP_CELL_SHIFT)},
    };
    /* Which small triangles survive is unpredictable, so this is no branch. */
    assembler->triangle_count += is_visible & (pixels.x0 < pixels.x1) & (pixels.y0 < pixels.y1);
}

static inline bool tp_is_back_facing(const struct tp_draw_state *state, int64_t signed_area)
{
    return state->front_face == VK_FRONT_FACE_COUNTER_CLOCKWISE ? signed_area >= 0
                                                                : signed_area <= 0;
}

static inline bool tp_is_culled(const struct tp_draw_state *state, bool back_facing)
{
    return state->cull_mode >> back_facing & 1;
}
