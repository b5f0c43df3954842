/* What a triangle should cover, worked out in two ways that need neither clipping nor binning. */
#pragma once

#include "canvas.h"

struct point {
    double x, y;
};

/* The standard location, in framebuffer coordinates. */
struct point sample_point(uint32_t pixel, uint32_t sample, uint32_t samples);

/*
 * Exactly, by the top-left rule, for vertices on the subpixel grid with a w of 1. Calls `shade`
 * with each covered sample of `picture`, and the colour of the first vertex.
 */
void rasterize_exactly(struct color *picture, uint32_t samples, const struct vertex *vertices,
                       size_t count, void (*shade)(struct color *sample, struct color color));

/* A triangle with any positions, in homogeneous coordinates. */
struct triangle {
    const struct vertex *vertices;
    double inverse[3][3];
    bool front; /* counter-clockwise */
};

/* Where the ray through a point of the framebuffer meets a triangle's plane. */
struct hit {
    bool inside; /* and in front of the eye */
    double perspective[3], linear[3];
    double depth, inverse_w;
    struct color color;
};

struct triangle triangle_from(const struct vertex vertices[3]);
struct hit triangle_hit(const struct triangle *triangle, struct point point);

/* Whether a hit inside the triangle makes a fragment. It may change the colour. */
typedef bool fragment_function(const struct triangle *triangle, struct hit *hit);
fragment_function clip_depth;

/* Adds up the fragments, and marks as NaN the pixels that snapping could decide either way. */
void add_fragments(struct color *picture, const struct vertex *vertices, size_t count,
                   fragment_function *fragment);
