/* From a run of draws to triangles in bins.
 *
 * The primitives of all the draws are cut into batches. A batch is shaded, assembled and binned by
 * one thread, into bins of its own, so nothing is shared; reading batches in order keeps the order
 * of primitives. Points, lines and clipped polygons all become triangles. */
#pragma once

#include "tiler/draw.h"
#include "tiler/geometry/indices.h"
#include "tiler/team.h"

/* The square that is binned to and that a thread takes. The grid starts at pixel (0, 0). */
enum {
    TP_CELL_SHIFT = 6,
    TP_CELL_SIZE = 1 << TP_CELL_SHIFT
};

enum {
    TP_MAX_BATCH_PRIMITIVES = 8192,
    TP_BOOKMARK_PRIMITIVES = 256,
};

/* A draw with its parameters known, for one view. */
struct tp_segment {
    struct tp_segment *next;
    const struct tp_ready_draw *ready;
    uint32_t view;
    struct tp_draw_range range;
    struct tp_vertex_stream stream;
    /* With primitive restart, the strip of every TP_BOOKMARK_PRIMITIVES-th primitive, so that a
     * batch can begin anywhere. */
    const struct tp_strip *bookmarks;
    uint32_t primitive_count; /* of each instance */
};

/* The vertices of a batch that are from one instance of one segment. */
struct tp_piece {
    const struct tp_segment *segment;
    const uint8_t *vertices;
};

/* A corner of a triangle that was made from a primitive, with its weights in that primitive. */
struct tp_corner {
    struct tp_vertex window;
    float b1, b2;
};

struct tp_triangle {
    uint16_t vertices[3]; /* in its piece */
    uint16_t piece;
    uint32_t primitive_id;
    uint32_t layer : 11;
    uint32_t back_facing : 1;
    uint32_t is_occluder : 1; /* of a draw that is one, and large enough to be worth it */
    uint32_t
        corners : 19; /* one more than their index in the batch; zero if they are the vertices */
};

struct tp_batch {
    alignas(64) const struct tp_segment *first_segment;
    uint64_t first_primitive; /* counted through the segment's instances */
    uint32_t primitive_count;

    const struct tp_piece *pieces;
    const struct tp_corner (*corners)[3];
    /* The bins that its triangles touch. Bin i of them, row by row, has the triangles from
     * bin_starts[i] up to bin_starts[i + 1]. A bin is a square of 1 << bin_shift cells a side. */
    struct tp_rect bins;
    uint32_t bin_shift;
    const uint32_t *bin_starts;
    const struct tp_triangle *triangles;
    uint32_t first_layer, last_layer;
    bool has_occluders;

    struct tp_batch *overflow; /* what follows, if it made too much for one */

    /* For tp_spill_note_use. The size is zero unless it is in the spill, and counts the overflow.
     */
    size_t spilled_B;
    atomic_uint last_use;
};

struct tp_geometry {
    struct tp_batch *batches;
    uint32_t batch_count;
};

struct tp_geometry_params {
    struct tp_rect bounds; /* nothing outside is binned */
    struct tp_jit *jit;
    enum tp_lifetime lifetime;
    uint64_t limit_B; /* no batch starts once the team has used more for that lifetime */
};

/* plan.c. Reads indirect parameters now, and gives batches that are not yet shaded. */
struct tp_geometry tp_geometry_plan(const struct tp_ready_draw *draws, uint32_t view_mask,
                                    enum tp_lifetime lifetime, const struct tp_team *team);

/* geometry.c. Takes from the front of `unshaded` what the limit allows, and shades and bins it. */
struct tp_geometry tp_geometry_shade(struct tp_geometry *unshaded,
                                     const struct tp_geometry_params *params,
                                     const struct tp_team *team);

/* Twice the area, in subpixels; negative for a counter-clockwise triangle. */
static inline int64_t tp_signed_area(const int32_t x[3], const int32_t y[3])
{
    return (int64_t)(x[1] - x[0]) * (y[2] - y[0]) - (int64_t)(y[1] - y[0]) * (x[2] - x[0]);
}

/* The pixels that have a sample within the triangle's bounding box, or near it. */
static inline struct tp_rect tp_pixel_bounds(const int32_t x[3], const int32_t y[3],
                                             uint32_t sample_count)
{
    const int32_t pixel = 1 << TP_SUBPIXEL_BITS;
    int32_t low = sample_count == 1 ? pixel / 2 - 1 : pixel / 8 - 1;
    int32_t high = pixel - 1 - low;
    return (struct tp_rect){
        (TP_MIN(TP_MIN(x[0], x[1]), x[2]) + low) >> TP_SUBPIXEL_BITS,
        (TP_MIN(TP_MIN(y[0], y[1]), y[2]) + low) >> TP_SUBPIXEL_BITS,
        (TP_MAX(TP_MAX(x[0], x[1]), x[2]) + high) >> TP_SUBPIXEL_BITS,
        (TP_MAX(TP_MAX(y[0], y[1]), y[2]) + high) >> TP_SUBPIXEL_BITS,
    };
}

/* The cells that a rectangle of pixels touches, and the pixels of a cell. */
static inline struct tp_rect tp_cells_of(struct tp_rect pixels)
{
    return (struct tp_rect){pixels.x0 >> TP_CELL_SHIFT, pixels.y0 >> TP_CELL_SHIFT,
                            (pixels.x1 + TP_CELL_SIZE - 1) >> TP_CELL_SHIFT,
                            (pixels.y1 + TP_CELL_SIZE - 1) >> TP_CELL_SHIFT};
}

static inline struct tp_rect tp_cell_pixels(int32_t x, int32_t y)
{
    return (struct tp_rect){x * TP_CELL_SIZE, y * TP_CELL_SIZE, (x + 1) * TP_CELL_SIZE,
                            (y + 1) * TP_CELL_SIZE};
}

/* The bins that some cells lie in. */
static inline struct tp_rect tp_bins_at(struct tp_rect cells, uint32_t shift)
{
    return (struct tp_rect){cells.x0 >> shift, cells.y0 >> shift, ((cells.x1 - 1) >> shift) + 1,
                            ((cells.y1 - 1) >> shift) + 1};
}
