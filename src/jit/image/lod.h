/* The level of detail, and the footprint of an anisotropic filter. */
#pragma once

#include "jit/image/sampling.h"

struct tp_lod {
    LLVMValueRef unclamped, clamped; /* the specification's lambda prime, and lambda */
    /* With anisotropy: how many taps, as f32, lie along `major_axis`. NULL otherwise. */
    LLVMValueRef tap_count;
    LLVMValueRef major_axis[2];
};

struct tp_lod tp_compute_lod(const struct tp_sampling *sampling);

/* The level to read, as an f32 within the view's: a whole number unless levels are blended. */
LLVMValueRef tp_select_level(const struct tp_sampling *sampling, const struct tp_lod *lod);
