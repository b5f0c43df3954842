/* What a shader can ask of an image. Plain data, shared by the front end and the emitter. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum tp_image_op_kind {
    TP_IMAGE_SAMPLE,
    TP_IMAGE_GATHER,
    TP_IMAGE_READ, /* fetches and input attachments too */
    TP_IMAGE_WRITE,
    /* For atomics: the address's low and high words, then 1 if it may be written, else 0. */
    TP_IMAGE_TEXEL_ADDRESS,
    TP_IMAGE_QUERY_SIZE, /* in the order of OpImageQuerySize */
    TP_IMAGE_QUERY_LEVELS,
    TP_IMAGE_QUERY_SAMPLES,
    TP_IMAGE_QUERY_LOD,
    /* VK_QCOM_image_processing. TP_ARG_EXTENT is the box or block size, and TP_ARG_REFERENCE the
     * reference block's corner. The second image is the weights, or the reference. */
    TP_IMAGE_SAMPLE_WEIGHTED,
    TP_IMAGE_BOX_FILTER,
    TP_IMAGE_BLOCK_MATCH_SAD,
    TP_IMAGE_BLOCK_MATCH_SSD,
};

enum tp_image_dim {
    TP_DIM_1D,
    TP_DIM_2D,
    TP_DIM_3D,
    TP_DIM_CUBE,
    TP_DIM_BUFFER,
};

enum tp_lod_mode {
    TP_LOD_ZERO,     /* no operand: the view's first level */
    TP_LOD_IMPLICIT, /* from the quad's coordinates, plus TP_ARG_LOD, if given, as a bias */
    TP_LOD_EXPLICIT,
    TP_LOD_GRADIENTS,
};

/* Operands, each f32 or i32 as in SPIR-V. Projection is already divided out. */
enum tp_image_arg {
    TP_ARG_COORD, /* 4: as SPIR-V orders them, the layer last */
    TP_ARG_LOD = TP_ARG_COORD + 4,
    TP_ARG_MIN_LOD,
    TP_ARG_DREF,
    TP_ARG_SAMPLE,
    TP_ARG_DDX,                           /* 3 */
    TP_ARG_DDY = TP_ARG_DDX + 3,          /* 3 */
    TP_ARG_OFFSET = TP_ARG_DDY + 3,       /* 3 */
    TP_ARG_TEXEL = TP_ARG_OFFSET + 3,     /* 4 */
    TP_ARG_EXTENT = TP_ARG_TEXEL + 4,     /* 2 */
    TP_ARG_REFERENCE = TP_ARG_EXTENT + 2, /* 2 */
    TP_ARG_COUNT = TP_ARG_REFERENCE + 2,
};

struct tp_image_op {
    uint32_t kind : 4; /* enum tp_image_op_kind */
    uint32_t dim : 3;  /* enum tp_image_dim */
    uint32_t lod : 2;  /* enum tp_lod_mode */
    uint32_t arrayed : 1;
    uint32_t gather_component : 2;
    uint32_t is_integer : 1; /* the texels are i32, not f32 */
    /* A tile attachment or an input attachment: if its descriptor names an attachment that is on
     * chip, it addresses that copy, in framebuffer coordinates. */
    uint32_t prefers_tile : 1;
    uint32_t zeros : 18; /* leaves no padding, so that operations compare as bytes */
};

/* Such an operation is the same code whatever the descriptor holds. */
static inline bool tp_image_op_reads_only_descriptor(struct tp_image_op op)
{
    return op.kind == TP_IMAGE_QUERY_SIZE || op.kind == TP_IMAGE_QUERY_LEVELS ||
           op.kind == TP_IMAGE_QUERY_SAMPLES;
}

static inline bool tp_image_op_gives_integers(struct tp_image_op op)
{
    return op.kind == TP_IMAGE_TEXEL_ADDRESS || tp_image_op_reads_only_descriptor(op) ||
           (op.is_integer && op.kind != TP_IMAGE_QUERY_LOD);
}
