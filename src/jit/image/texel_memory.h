/* Moves whole texels, as words, between lanes and memory. tp_load_texels is the general case. */
#pragma once

#include "jit/image/texel.h"

/* What a lane without a texel reads. */
extern const uint32_t tp_zero_texel[4];

/* Each lane's texel is `size_B` bytes at a scalar base plus its i32 offset. */
struct tp_texel_addresses {
    LLVMValueRef base, offsets_B;
    uint32_t size_B;
};

/* Every lane's address is readable, and so are the bytes up to the next multiple of 4 or, for 12
 * bytes, 16. */
void tp_load_words(struct tp_builder *b, struct tp_texel_addresses from, LLVMValueRef *words);

/* As tp_load_words, and much faster when each `run` consecutive lanes have consecutive texels.
 * With `in_quads`, a run is a row of four across two quads. */
void tp_load_runs(struct tp_builder *b, struct tp_texel_addresses from, uint32_t run, bool in_quads,
                  LLVMValueRef *words);

/* More code than tp_load_runs, and faster still when all lanes have consecutive texels. */
void tp_load_row_or_runs(struct tp_builder *b, struct tp_texel_addresses from, uint32_t run,
                         LLVMValueRef *words);

/* For texels whose size is a power of two. The lanes that are off may have any offset. */
void tp_store_runs(struct tp_builder *b, struct tp_texel_addresses to, uint32_t run, bool in_quads,
                   const LLVMValueRef *words, LLVMValueRef mask);
