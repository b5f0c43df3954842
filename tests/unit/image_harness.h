/* Images in plain memory, and single image accesses compiled as a shader would have them. */
#pragma once

#include "jit_harness.h"

#include "jit/image/image.h"

struct test_image {
    struct tp_image_layout layout;
    struct tp_view_params view;
    uint8_t *memory;
    struct tp_image_descriptor descriptor;
};

/* Of one sample unless the layout says more. It holds random bytes, or floats from 0 to 1. */
struct test_image *create_image(struct tp_image_layout layout, VkImageViewType type);
void destroy_image(struct test_image *image);

void *texel_at(const struct test_image *image, uint32_t level, uint32_t x, uint32_t y,
               uint32_t slice);

/* A channel of an image of 8-bit UNORM or sRGB, or 32-bit float channels in RGBA order. */
double channel_at(const struct test_image *image, uint32_t level, const int32_t position[3],
                  uint32_t channel);

union lanes {
    float f[TP_MAX_LANES];
    int32_t i[TP_MAX_LANES];
};

/* The bits of `count` arguments from `first` on. */
#define ARGS(first, count) (((1u << (count)) - 1) << TP_ARG_##first)

struct test_access {
    struct tp_image_op op;
    uint32_t lanes; /* 16 if zero */
    bool in_quads;
    uint32_t float_args, integer_args;
    const struct test_image *image, *second_image;
    const struct tp_tile_view *tile;

    uint64_t inactive_lanes;
    union lanes args[TP_ARG_COUNT], results[4];

    struct tp_code code;
};

/* Runs the access in place and through a routine, and asserts that they agree. The first run
 * compiles it, so only the arguments and the lanes that are active may change afterwards. */
void run_access(struct tp_jit *jit, struct test_access *access);

void expect_near(double actual, double expected, double tolerance);
