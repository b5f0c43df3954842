/* The enumerants of SPV_QCOM_tile_shading and SPV_QCOM_image_processing, which older SPIR-V headers
 * lack, and the shape of an instruction. */
#pragma once

#include <spirv/unified1/spirv.h>
#include <stdint.h>

enum {
    TP_SPV_OP_SAMPLE_WEIGHTED = 4480,
    TP_SPV_OP_BOX_FILTER = 4481,
    TP_SPV_OP_BLOCK_MATCH_SSD = 4482,
    TP_SPV_OP_BLOCK_MATCH_SAD = 4483,
    TP_SPV_CAPABILITY_SAMPLE_WEIGHTED = 4484,
    TP_SPV_CAPABILITY_BLOCK_MATCH = 4486,
    TP_SPV_DECORATION_WEIGHT_TEXTURE = 4487,
    TP_SPV_DECORATION_BLOCK_MATCH_TEXTURE = 4488,

    TP_SPV_MODE_NON_COHERENT_TILE_READ = 4489,
    TP_SPV_MODE_TILE_SHADING_RATE = 4490,
    TP_SPV_STORAGE_TILE_ATTACHMENT = 4491,
    TP_SPV_BUILTIN_TILE_OFFSET = 4492,
    TP_SPV_BUILTIN_TILE_DIMENSION = 4493,
    TP_SPV_BUILTIN_TILE_APRON_SIZE = 4494,
    TP_SPV_CAPABILITY_TILE_SHADING = 4495,

    TP_SPV_OP_EXT_INST_WITH_FORWARD_REFS = 4433,
    TP_SPV_HEADER_WORDS = 5,
};

static inline uint32_t tp_spv_opcode(const uint32_t *instruction)
{
    return instruction[0] & SpvOpCodeMask;
}

static inline uint32_t tp_spv_length(const uint32_t *instruction)
{
    return instruction[0] >> SpvWordCountShift;
}
