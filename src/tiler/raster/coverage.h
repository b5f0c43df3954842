/* Which samples a triangle covers. Edges are exact, so the answer does not depend on where a cell
 * or a tile begins (rule D1). It works on "stamps" of 4x4 pixels, a bit for each, in lane order. */
#pragma once

#include "jit/sample_positions.h"
#include "tiler/geometry/geometry.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

typedef int32_t tp_i32x4 __attribute__((vector_size(16)));

/* The three edge functions, one to an element; a sample is inside where none is negative. */
struct tp_edges {
    tp_i32x4 at_origin[TP_MAX_SAMPLES];
    tp_i32x4 per_x, per_y; /* from pixel to pixel */
};

static inline uint32_t tp_sign_bits(tp_i32x4 values)
{
#ifdef __SSE2__
    return (uint32_t)_mm_movemask_ps((__m128)values);
#else
    tp_i32x4 bits = values >> 31 & (tp_i32x4){1, 2, 4, 8};
    return (uint32_t)(bits[0] | bits[1] | bits[2] | bits[3]);
#endif
}

/* Valid for a cell's width and height from the origin, which is a pixel. */
TP_ALWAYS_INLINE void tp_edges_init(struct tp_edges *edges, const int32_t x[3], const int32_t y[3],
                                    int32_t origin_x, int32_t origin_y, uint32_t sample_count)
{
    /* Further from an edge than this, no step within a cell changes the sign. */
    const int64_t far = INT64_C(1) << 30;
    const int32_t sixteenth = 1 << (TP_SUBPIXEL_BITS - 4);
    int32_t sign = tp_signed_area(x, y) < 0 ? -1 : 1;
    int32_t per_x[3];
    int32_t per_y[3];
    int32_t values[TP_MAX_SAMPLES][3];

#pragma GCC unroll 3
    for (uint32_t i = 0; i < 3; i++) {
        per_x[i] = (y[i] - y[(i + 1) % 3]) * sign;
        per_y[i] = (x[(i + 1) % 3] - x[i]) * sign;
        /* A sample exactly on an edge belongs to it if that is a left or a top edge. */
        bool owns_ties = 2 * per_x[i] + (per_y[i] > 0) > 0;
        for (uint32_t sample = 0; sample < sample_count; sample++) {
            int32_t dx =
                (16 * origin_x + tp_sample_position(sample_count, sample, 0)) * sixteenth - x[i];
            int32_t dy =
                (16 * origin_y + tp_sample_position(sample_count, sample, 1)) * sixteenth - y[i];
            /* Steps are whole pixels, so the subpixel bits can never change the sign. */
            int64_t value =
                ((int64_t)per_x[i] * dx + (int64_t)per_y[i] * dy - !owns_ties) >> TP_SUBPIXEL_BITS;
            values[sample][i] = (int32_t)TP_CLAMP(value, -far, far);
        }
    }
    *edges = (struct tp_edges){.per_x = {per_x[0], per_x[1], per_x[2]},
                               .per_y = {per_y[0], per_y[1], per_y[2]}};
    for (uint32_t sample = 0; sample < sample_count; sample++)
        edges->at_origin[sample] =
            (tp_i32x4){values[sample][0], values[sample][1], values[sample][2], 0};
}

/* The least or the greatest value of each edge function in the square at the origin. */
TP_ALWAYS_INLINE tp_i32x4 tp_edges_extreme(const struct tp_edges *edges, uint32_t sample_count,
                                           int32_t size, bool greatest)
{
    const int32_t flip = -(int32_t)greatest;
    tp_i32x4 extreme = edges->at_origin[0];
    for (uint32_t sample = 1; sample < sample_count; sample++)
        extreme ^=
            (extreme ^ edges->at_origin[sample]) & ((edges->at_origin[sample] < extreme) ^ flip);
    return extreme + (size - 1) * ((edges->per_x & ((edges->per_x < 0) ^ flip)) +
                                   (edges->per_y & ((edges->per_y < 0) ^ flip)));
}

/* For four places, `offsets` pixels to the right of where the edge functions are `at`: negative if
 * any of them is. */
TP_ALWAYS_INLINE tp_i32x4 tp_edges_along_row(const struct tp_edges *edges, tp_i32x4 at,
                                             tp_i32x4 offsets)
{
    return (at[0] + edges->per_x[0] * offsets) | (at[1] + edges->per_x[1] * offsets) |
           (at[2] + edges->per_x[2] * offsets);
}

/* For the stamp at which the edge functions are `at`. */
TP_ALWAYS_INLINE uint32_t tp_stamp_coverage(const struct tp_edges *edges, tp_i32x4 at)
{
    tp_i32x4 quads[4] = {0};
#pragma GCC unroll 3
    for (uint32_t i = 0; i < 3; i++) {
        tp_i32x4 per_x = (tp_i32x4){0} + edges->per_x[i];
        tp_i32x4 per_y = (tp_i32x4){0} + edges->per_y[i];
        tp_i32x4 quad =
            at[i] + (per_x & (tp_i32x4){0, -1, 0, -1}) + (per_y & (tp_i32x4){0, 0, -1, -1});
        quads[0] |= quad;
        quads[1] |= quad + 2 * per_x;
        quads[2] |= quad + 2 * per_y;
        quads[3] |= quad + 2 * per_x + 2 * per_y;
    }
    return 0xffff ^ (tp_sign_bits(quads[0]) | tp_sign_bits(quads[1]) << 4 |
                     tp_sign_bits(quads[2]) << 8 | tp_sign_bits(quads[3]) << 12);
}

/* The pixels of the stamp at (x, y) that are inside a rectangle, which it touches. */
static inline uint32_t tp_stamp_inside(struct tp_rect rect, int32_t x, int32_t y)
{
    static const uint16_t first_columns[] = {0, 0x0505, 0x0f0f, 0x5f5f, 0xffff};
    static const uint16_t first_rows[] = {0, 0x0033, 0x00ff, 0x33ff, 0xffff};
    return (uint32_t)(first_columns[TP_MIN(rect.x1 - x, 4)] &
                      ~first_columns[TP_MAX(rect.x0 - x, 0)] & first_rows[TP_MIN(rect.y1 - y, 4)] &
                      ~first_rows[TP_MAX(rect.y0 - y, 0)]);
}
