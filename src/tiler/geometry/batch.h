/* One thread's work on one batch. */
#pragma once

#include "tiler/geometry/geometry.h"

enum {
    TP_MAX_PIECE_VERTICES = 3 * TP_MAX_BATCH_PRIMITIVES + TP_VERTEX_BATCH,
    TP_VERTEX_CACHE_SIZE = 16384,
    /* The least width and height of an occluder. */
    TP_OCCLUDER_PIXELS = 48,
};

struct tp_vertex_scratch {
    struct tp_vertex_summary summaries[TP_MAX_PIECE_VERTICES];
    float clip_positions[TP_MAX_PIECE_VERTICES][4];
    float point_sizes[TP_MAX_PIECE_VERTICES];
    uint32_t indices[TP_MAX_PIECE_VERTICES]; /* of the vertices to shade */
    uint16_t corners[TP_MAX_PIECE_VERTICES]; /* of each primitive in turn, among those */
    uint16_t cache[TP_VERTEX_CACHE_SIZE]; /* where an index may be already; never needs clearing */
    struct tp_piece pieces[TP_MAX_BATCH_PRIMITIVES];
};

/* Some primitives of one instance. */
struct tp_span {
    const struct tp_segment *segment;
    uint32_t instance, first, count;
};

struct tp_unbinned_triangle {
    struct tp_triangle triangle;
    uint16_t first_cell[2], last_cell[2];
};

struct tp_assembler {
    const struct tp_geometry_params *params;
    const struct tp_team *alone;
    struct tp_vertex_scratch *scratch;

    /* The piece being assembled, and the viewport of its current primitive */
    const struct tp_draw_setup *setup;
    const uint8_t *vertices;
    const struct tp_viewport_transform *viewport;
    struct tp_rect bounds;
    bool may_occlude;

    /* The batch so far, in the worker's scratch memory */
    struct tp_batch *batch;
    struct tp_unbinned_triangle *triangles;
    uint32_t piece_count, triangle_count, corner_count;
};

/* batch.c */
void tp_batch_run(struct tp_batch *batch, const struct tp_geometry_params *params,
                  const struct tp_team *alone);
/* Fills the scratch memory's `indices` and `corners`. Returns the number of different vertices. */
uint32_t tp_find_vertices(const struct tp_assembler *assembler, struct tp_span span);
/* A job that lacks its count, and somewhere to put its results. */
struct tp_vertex_job tp_vertex_job_of(const struct tp_assembler *assembler, struct tp_span span);

/* late_stages.c */
void tp_run_late_stages(struct tp_assembler *assembler, struct tp_span span);

/* assembler.c. Makes vertices with `shade`, and primitives of them as the scratch memory's
 * `corners` say. Their ids count from the span's first, unless `ids` are given. */
void tp_assemble_piece(struct tp_assembler *assembler, struct tp_span span, tp_vertex_fn shade,
                       struct tp_vertex_job *job, const uint32_t *ids);
void tp_assembler_finish(struct tp_assembler *assembler);

/* clip.c: a primitive that is not simply a filled triangle within the guard band. */
void tp_assemble_slowly(struct tp_assembler *assembler, struct tp_triangle primitive,
                        uint32_t corner_count);

/* Makes room for this many more triangles, beyond a whole batch's. False when out of memory. */
bool tp_assembler_reserve(struct tp_assembler *assembler, uint32_t count);

/* Where the next triangle is put together. There is room for it. */
static inline struct tp_triangle *tp_assembler_next(struct tp_assembler *assembler)
{
    return &assembler->triangles[assembler->triangle_count].triangle;
}

TP_ALWAYS_INLINE struct tp_rect tp_assembler_pixels(const struct tp_assembler *assembler,
                                                    const int32_t x[3], const int32_t y[3])
{
    return tp_rect_intersect(tp_pixel_bounds(x, y, assembler->setup->coverage_samples),
                             assembler->bounds);
}

TP_ALWAYS_INLINE bool tp_assembler_occludes(const struct tp_assembler *assembler,
                                            struct tp_rect pixels)
{
    return assembler->may_occlude &
           (TP_MIN(pixels.x1 - pixels.x0, pixels.y1 - pixels.y0) >= TP_OCCLUDER_PIXELS);
}

/* Keeps that triangle, unless it touches no pixel. */
TP_ALWAYS_INLINE void tp_assembler_add(struct tp_assembler *assembler, struct tp_rect pixels,
                                       bool is_visible)
{
    struct tp_unbinned_triangle *next = &assembler->triangles[assembler->triangle_count];
    next->first_cell[0] = (uint16_t)(pixels.x0 >> TP_CELL_SHIFT);
    next->first_cell[1] = (uint16_t)(pixels.y0 >> TP_CELL_SHIFT);
    next->last_cell[0] = (uint16_t)((pixels.x1 - 1) >> TP_CELL_SHIFT);
    next->last_cell[1] = (uint16_t)((pixels.y1 - 1) >> TP_CELL_SHIFT);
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
