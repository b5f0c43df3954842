/* One sampling operation while its code is emitted. */
#pragma once

#include "jit/image/cube.h"

/* Filter weights are i32 with this many bits of fraction, between texels and between levels. */
enum {
    TP_WEIGHT_BITS = 8,
    TP_WEIGHT_ONE = 1 << TP_WEIGHT_BITS
};

struct tp_sampling {
    struct tp_builder *b;
    const struct tp_view *view;
    const struct tp_image_access *access;
    union tp_sampler_state sampler;
    uint32_t axis_count;
    LLVMValueRef coordinates[3]; /* vectors; for a cube, on the face */
    LLVMValueRef layer;          /* for a cube, that of its first face */
    LLVMValueRef idle_lanes;     /* optional, for the checker: those that load texels in vain */

    /* For a cube only. */
    struct tp_cube_face face;
    LLVMValueRef reciprocal_major;
};

static inline struct tp_sampling tp_sampling_with_idle(const struct tp_sampling *sampling,
                                                       LLVMValueRef lanes)
{
    struct tp_sampling narrower = *sampling;
    narrower.idle_lanes =
        narrower.idle_lanes ? tp_or(narrower.b, narrower.idle_lanes, lanes) : lanes;
    return narrower;
}

static inline bool tp_sampling_is_cube(const struct tp_sampling *sampling)
{
    return sampling->access->op.dim == TP_DIM_CUBE;
}
