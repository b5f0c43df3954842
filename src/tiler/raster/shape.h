/* A binned triangle, read back: where it is, and what varies across it. */
#pragma once

#include "tiler/geometry/geometry.h"

typedef float tp_f32x4 __attribute__((vector_size(16)));

struct tp_shape {
    const struct tp_triangle *triangle;
    const struct tp_corner *corners; /* optional */
    const struct tp_vertex *vertices[3];
    int32_t x[3], y[3];
    struct tp_rect pixels; /* for the caller to set */
};

/* The four planes of struct tp_primitive. */
struct tp_planes {
    tp_f32x4 at_anchor, per_x, per_y;
    tp_f32x4 w;
    float anchor[2];
};

TP_ALWAYS_INLINE struct tp_shape tp_shape_read(const struct tp_batch *batch,
                                               const struct tp_triangle *triangle, size_t vertex_B)
{
    const uint8_t *vertices = batch->pieces[triangle->piece].vertices;
    struct tp_shape shape = {.triangle = triangle,
                             .corners =
                                 triangle->corners ? batch->corners[triangle->corners - 1] : NULL};
#pragma GCC unroll 3
    for (uint32_t i = 0; i < 3; i++) {
        shape.vertices[i] = (const struct tp_vertex *)(vertices + triangle->vertices[i] * vertex_B);
        const struct tp_vertex *window =
            shape.corners ? &shape.corners[i].window : shape.vertices[i];
        shape.x[i] = window->x;
        shape.y[i] = window->y;
    }
    return shape;
}

TP_ALWAYS_INLINE tp_f32x4 tp_shape_corner(const struct tp_shape *shape, uint32_t index)
{
    if (shape->corners) {
        const struct tp_corner *c = &shape->corners[index];
        return (tp_f32x4){c->b1 * c->window.inverse_w, c->b2 * c->window.inverse_w,
                          c->window.inverse_w, c->window.z};
    }
    const struct tp_vertex *v = shape->vertices[index];
    return (tp_f32x4){index == 1 ? v->inverse_w : 0, index == 2 ? v->inverse_w : 0, v->inverse_w,
                      v->z};
}

TP_ALWAYS_INLINE struct tp_planes tp_shape_planes(const struct tp_shape *shape)
{
    const float subpixel = 1.0f / (1 << TP_SUBPIXEL_BITS);
    const int32_t *x = shape->x;
    const int32_t *y = shape->y;
    tp_f32x4 inverses =
        1.0f / (tp_f32x4){shape->vertices[1]->inverse_w, shape->vertices[2]->inverse_w,
                          (float)tp_signed_area(x, y) * subpixel, 1};
    tp_f32x4 first = tp_shape_corner(shape, 0);
    tp_f32x4 second = tp_shape_corner(shape, 1) - first;
    tp_f32x4 third = tp_shape_corner(shape, 2) - first;
    return (struct tp_planes){
        .at_anchor = first,
        .per_x = (second * (float)(y[2] - y[0]) - third * (float)(y[1] - y[0])) * inverses[2],
        .per_y = (third * (float)(x[1] - x[0]) - second * (float)(x[2] - x[0])) * inverses[2],
        .w = inverses,
        .anchor = {(float)x[0] * subpixel - 0.5f, (float)y[0] * subpixel - 0.5f},
    };
}
