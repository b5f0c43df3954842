/* The texels that a filter reads from one level: addressing modes, borders and cube edges. */
#pragma once

#include "jit/image/sampling.h"

/* Tap t is the texel at +1 along each axis whose bit is set in t. */
struct tp_footprint {
    uint32_t tap_count; /* 1 for a nearest filter, otherwise 2, 4 or 8 */
    LLVMValueRef words[8][4];
    LLVMValueRef weights[3];   /* of the second texel along each axis, below TP_WEIGHT_ONE */
    LLVMValueRef is_corner[4]; /* on a cube, the taps that no face has */
    struct tp_position positions[8];
    LLVMValueRef is_border[8]; /* NULL where no lane can be */
};

/* `is_linear` is a mask, or NULL for a nearest filter. Its other lanes get weights of zero. */
void tp_load_footprint(const struct tp_sampling *sampling, const struct tp_level *level,
                       const LLVMValueRef coordinates[3], LLVMValueRef is_linear,
                       struct tp_footprint *footprint);

/* Tells the checker, if it is on, of the taps that reach the result: none of the sampling's idle
 * lanes, no border, and if `is_weighted`, none with a weight of zero. */
void tp_observe_footprint(const struct tp_sampling *sampling, const struct tp_level *level,
                          const struct tp_footprint *footprint, bool is_weighted);
