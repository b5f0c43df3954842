/*
 * Pictures on the host. Their values are "codes": small whole numbers that every format under test
 * holds exactly, so that one expectation serves all formats and needs next to no tolerance.
 */
#pragma once

#include "kit.h"

/* The right and bottom edges are outside. */
struct rect {
    int32_t left, top, right, bottom;
};

#define FOR_EACH_PIXEL(x, y, rect)                           \
    for (int32_t y = (rect).top; (y) < (rect).bottom; (y)++) \
        for (int32_t x = (rect).left; (x) < (rect).right; (x)++)

static inline int32_t clamp(int32_t value, int32_t low, int32_t high)
{
    return value < low ? low : value > high ? high : value;
}

static inline bool rect_contains(struct rect rect, int32_t x, int32_t y)
{
    return x >= rect.left && x < rect.right && y >= rect.top && y < rect.bottom;
}

struct rect rect_grow(struct rect rect, VkExtent2D margin);
struct rect rect_intersect(struct rect a, struct rect b);

/* A plane is one sample of one layer: layer * samples + sample. NaN stands for undefined. */
struct picture {
    uint32_t width, height, layers, samples, channels;
    float *codes; /* four for each texel */
};

static inline float *picture_at(const struct picture *picture, int32_t x, int32_t y, uint32_t plane)
{
    return &picture->codes[(((size_t)plane * picture->height + y) * picture->width + x) * 4];
}

/* Zeros, in the size of `like`. They last as long as the kit. */
struct picture picture_create(struct kit *kit, struct picture like);
struct picture picture_copy(struct kit *kit, const struct picture *from);
struct rect picture_rect(const struct picture *picture);
uint32_t picture_planes(const struct picture *picture);
void picture_fill(struct picture *picture, struct rect rect, uint32_t plane, const float codes[4]);

/* Four bytes of noise, the first in the low bits. The shaders compute the same. */
uint32_t pattern(int32_t x, int32_t y, uint32_t layer, uint32_t sample, uint32_t seed);
void picture_paint(struct picture *picture, uint32_t seed);

/* Fails the case if they differ, and saves both with their difference. */
void expect_picture(struct kit *kit, const char *name, const struct picture *actual,
                    const struct picture *expected, float tolerance);
