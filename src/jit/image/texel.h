/* The one place that turns texels into colours and back.
 *
 * A texel is up to four i32 words, little-endian, zero-extended if it is under 4 bytes. A colour
 * is four f32, or four i32 for an integer format. */
#pragma once

#include "format/format.h"
#include "jit/llvm/builder.h"

static inline uint32_t tp_texel_words(const struct tp_format *format)
{
    return (format->block_B + 3u) / 4;
}

/* Missing channels read (0, 0, 0, 1). sRGB is decoded. */
void tp_unpack_texel(struct tp_builder *b, const struct tp_format *format,
                     const LLVMValueRef *words, LLVMValueRef color[4]);

/* Clamps and rounds as the format demands. Channels that the format lacks may be NULL. */
void tp_pack_texel(struct tp_builder *b, const struct tp_format *format,
                   const LLVMValueRef color[4], LLVMValueRef *words);

/* Reads each lane's texel, of any uncompressed format, from a scalar base plus i32 byte offsets.
 * Lanes that are off read zeros and touch nothing of `base`. Scalar offsets and a scalar mask give
 * scalar words. */
void tp_load_texels(struct tp_builder *b, const struct tp_format *format, LLVMValueRef base,
                    LLVMValueRef offsets_B, LLVMValueRef mask, LLVMValueRef *words);
