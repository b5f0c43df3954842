/* The specification's formulas for filtering, gathering and VK_QCOM_image_processing. */
#pragma once

#include "../support/picture.h"

enum filter_kind {
    LINEAR,
    GATHER, /* of the second channel */
    BOX,
    WEIGHTED,
    SEPARABLE,
    SAD,
    SSD
};

struct filter {
    const char *name;
    enum filter_kind kind;
    float width, height; /* of the box, the weights or the block */
    VkOffset2D centre;
    uint32_t phases; /* in one direction */
    VkSamplerAddressMode address;
    VkSamplerReductionMode reduction;
    bool unnormalized;
};

/* Made-up weights that halves hold exactly. A separable filter has a factor for each axis. */
float filter_weight(const struct filter *filter, uint32_t column, uint32_t row, uint32_t phase);
float filter_factor(uint32_t axis, uint32_t index, uint32_t phase);

/* What shaders/probe.glsl computes for a pixel, in codes. */
void filter_evaluate(const struct filter *filter, const struct picture *source,
                     const struct picture *reference, int32_t x, int32_t y, uint32_t seed,
                     float result[4]);
