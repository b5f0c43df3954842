/* Combines texels: depth comparison, weighted averages, and minimum and maximum. */
#pragma once

#include "jit/image/footprint.h"

/* A colour on its way through a filter: up to four vectors, NULL where unused. UNORM bytes, and on
 * some processors sRGB ones, travel in 16-bit fixed point, two channels to a lane; otherwise the
 * parts are the channels that the format has. */
struct tp_blendable {
    LLVMValueRef parts[4];
    bool is_fixed_point;
};

/* Each tap as plain channels, after any depth comparison. */
void tp_footprint_channels(const struct tp_sampling *sampling, const struct tp_footprint *footprint,
                           struct tp_blendable *taps);

struct tp_blendable tp_filter_footprint(const struct tp_sampling *sampling,
                                        const struct tp_footprint *footprint);

/* Exactly `first` where the weight of `second` is zero. */
struct tp_blendable tp_blend(const struct tp_sampling *sampling, struct tp_blendable first,
                             struct tp_blendable second, LLVMValueRef weight);

/* With missing channels filled in. */
void tp_blendable_to_color(const struct tp_sampling *sampling, struct tp_blendable value,
                           LLVMValueRef color[4]);
