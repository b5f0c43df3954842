/* Emits a shader's access to an image, always specialised by the descriptors' state: in place when
 * that is known while compiling, otherwise as a call to a routine compiled on first use. Both give
 * the same bits. No coordinate reaches memory outside the view or the tile. */
#pragma once

#include "jit/context.h"
#include "jit/image/image_op.h"
#include "jit/image/observe.h"

struct tp_image_access {
    struct tp_image_op op;
    LLVMValueRef context; /* struct tp_shader_context */
    /* Scalar pointers to struct tp_image_descriptor. The view is read from the first, and the
     * sampler, where the operation has one, from the second. */
    LLVMValueRef image, sampler;
    LLVMValueRef second_image, second_sampler; /* image processing only */
    LLVMValueRef mask;               /* a vector: the lanes that need a result, or write */
    LLVMValueRef args[TP_ARG_COUNT]; /* scalar or vector; NULL when absent */
    struct tp_probe probe;           /* optional */
};

/* What the descriptors hold whenever the code runs. */
struct tp_image_key {
    uint32_t view_state, sampler_state;
    int32_t plane;         /* of the context's tile, or -1 to address memory */
    VkFormat plane_format; /* replaces the view's, which may be of the other aspect */
};

/* The results that the operation defines are vectors: i32 for integer texels and queries (the
 * level of detail aside), f32 otherwise. */
void tp_emit_image_inline(struct tp_builder *b, const struct tp_image_access *access,
                          const struct tp_image_key *key, LLVMValueRef results[4]);
void tp_emit_image_call(struct tp_builder *b, const struct tp_image_access *access,
                        LLVMValueRef results[4]);

/* The key for `op` on these descriptors. `sampler` may be NULL, and `plane_count` zero. The planes
 * need no memory yet. */
struct tp_image_key tp_image_key_of(struct tp_image_op op, const struct tp_image_descriptor *image,
                                    const struct tp_image_descriptor *sampler,
                                    const struct tp_tile_plane *planes, uint32_t plane_count);
