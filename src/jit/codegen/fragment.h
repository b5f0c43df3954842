/* State shared by the parts of the fragment function. Lanes are quads of a struct tp_packet: half
 * of one, one, or two. */
#pragma once

#include "jit/codegen/emitter.h"
#include "jit/image/texel.h"

#define TP_FRAGMENT_FIELD(f, type, member) \
    TP_JOB_FIELD(&(f)->e, struct tp_fragment_job, type, member)
#define TP_FRAGMENT_ELEMENT(f, type, member, index) \
    TP_JOB_ELEMENT(&(f)->e, struct tp_fragment_job, type, member, index)

enum {
    TP_MAX_QUADS = 8
};

/* A sample of each lane's pixel, on its way through the tests. */
struct tp_sample {
    LLVMValueRef index; /* a scalar */
    LLVMValueRef covered;
    LLVMValueRef depth;
};

struct tp_fragment {
    struct tp_emitter e;
    const struct tp_fragment_key *key;
    uint32_t quad_count;

    /* Fixed for a packet, and emitted before `setup_end`, when first needed. */
    LLVMValueRef setup_end;
    LLVMValueRef primitives[TP_MAX_QUADS];
    LLVMValueRef primitive_words[offsetof(struct tp_primitive, vertices) / 4];
    LLVMValueRef coefficients[TP_VARYING_SLOT_COUNT][4]
                             [3]; /* the first vertex, and the others less it */
    LLVMValueRef is_block;

    /* For one block of its run */
    LLVMValueRef texels[TP_MAX_QUADS];
    LLVMValueRef x, y;

    /* For one run of the shader */
    struct tp_sample samples[TP_MAX_SAMPLES];
    uint32_t sample_count;
    LLVMValueRef sample_mask_in;
    LLVMValueRef offset[2], centroid_offset[2]; /* from the pixel's centre */
};

/* interpolation.c */
LLVMValueRef tp_primitive_word(struct tp_fragment *f, LLVMTypeRef type, size_t offset_B);
/* From the pixel's centre to a sample, whose index is a scalar. */
void tp_sample_offset(struct tp_fragment *f, LLVMValueRef sample, LLVMValueRef offset[2]);
LLVMValueRef tp_evaluate_plane(struct tp_fragment *f, uint32_t plane, const LLVMValueRef offset[2]);
/* The weight of the second (0) or third (1) vertex. */
LLVMValueRef tp_barycentric(struct tp_fragment *f, uint32_t index, bool perspective,
                            const LLVMValueRef offset[2]);
LLVMValueRef tp_interpolate(struct tp_emitter *e, struct tp_ir_io io, const LLVMValueRef *offset);

/* quads.c: the lanes' texels in the slice of a tile plane that `sample` selects. */
struct tp_target_texels {
    const struct tp_format *format;
    LLVMValueRef plane, sample;
};
void tp_load_quads(struct tp_fragment *f, struct tp_target_texels target, LLVMValueRef *words);
void tp_store_quads(struct tp_fragment *f, struct tp_target_texels target,
                    const LLVMValueRef *words, LLVMValueRef mask);

/* depth_stencil.c: these narrow `covered`. The first only reads, and leaves the stencil out. */
void tp_test_depth(struct tp_fragment *f, struct tp_sample *sample);
void tp_test_and_write_depth_stencil(struct tp_fragment *f, struct tp_sample *sample);

/* probes.c, only under the checker: of the covered lanes, those whose result depends on what a
 * target holds, and those that write it. Either mask may be NULL. */
void tp_probe_target(struct tp_fragment *f, uint32_t target, const struct tp_sample *sample,
                     LLVMValueRef reads, LLVMValueRef writes);

/* blend.c */
void tp_write_color(struct tp_fragment *f, uint32_t attachment, const struct tp_sample *sample);
