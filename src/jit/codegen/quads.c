/* The lanes' own texels in a tile plane: one vector for a block, one small vector for each of
 * several scattered quads. */
#include "jit/codegen/fragment.h"

static LLVMTypeRef unit_type(struct tp_builder *b, const struct tp_format *format)
{
    return LLVMIntTypeInContext(b->context, 8 * TP_MIN(format->block_B, 4u));
}

static LLVMValueRef quad_address(struct tp_fragment *f, struct tp_target_texels target,
                                 uint32_t quad, uint32_t word)
{
    struct tp_builder *b = &f->e.b;
    uint32_t texel_B = target.format->block_B;
    LLVMValueRef texel = tp_add(b, f->texels[quad],
                                tp_mul(b, target.sample, TP_FRAGMENT_FIELD(f, i32, slice_texels)));
    LLVMValueRef block = tp_resize(b, tp_and(b, texel, tp_i32(b, ~15)), b->i64);
    LLVMValueRef offset = tp_mul(b, tp_resize(b, texel, b->i64), tp_i64(b, TP_MIN(texel_B, 4u)));
    if (texel_B > 4)
        offset = tp_add(b, offset, tp_mul(b, block, tp_i64(b, texel_B - 4)));
    return tp_offset(b, target.plane,
                     tp_add(b, offset, tp_i64(b, (int64_t)word * TP_WORD_PLANE_B)));
}

void tp_load_quads(struct tp_fragment *f, struct tp_target_texels target, LLVMValueRef *words)
{
    struct tp_builder *b = &f->e.b;
    LLVMTypeRef unit = unit_type(b, target.format);
    uint32_t word_count = tp_texel_words(target.format);
    LLVMValueRef whole[4] = {0};
    LLVMValueRef pieced[4] = {0};

    struct tp_branch branch = tp_if(b, f->is_block);
    for (uint32_t word = 0; word < word_count; word++)
        whole[word] = tp_load(b, tp_vector_type(b, unit), quad_address(f, target, 0, word));
    tp_else(b, &branch);
    for (uint32_t word = 0; word < word_count; word++) {
        LLVMValueRef quads[TP_MAX_QUADS];
        for (uint32_t quad = 0; quad < f->quad_count; quad++)
            quads[quad] = tp_load(b, LLVMVectorType(unit, 4), quad_address(f, target, quad, word));
        pieced[word] = tp_concat(b, quads, f->quad_count);
    }
    tp_end_if(b, &branch);

    for (uint32_t word = 0; word < word_count; word++)
        words[word] = tp_merge(b, &branch, whole[word], pieced[word]);
    for (uint32_t word = 0; word < word_count; word++)
        words[word] = tp_resize(b, words[word], b->i32);
}

/* Quads may share a place while covering different pixels of it, so each keeps what it finds. */
static void update(struct tp_builder *b, LLVMValueRef address, LLVMValueRef value,
                   LLVMValueRef mask)
{
    LLVMValueRef old = tp_load(b, LLVMTypeOf(value), address);
    tp_store(b, LLVMBuildSelect(b->ir, mask, value, old, ""), address);
}

void tp_store_quads(struct tp_fragment *f, struct tp_target_texels target,
                    const LLVMValueRef *words, LLVMValueRef mask)
{
    struct tp_builder *b = &f->e.b;
    uint32_t word_count = tp_texel_words(target.format);
    LLVMValueRef units[4] = {0};
    for (uint32_t word = 0; word < word_count; word++)
        units[word] = tp_splat(b, tp_resize(b, words[word], unit_type(b, target.format)));

    struct tp_branch branch = tp_if(b, f->is_block);
    for (uint32_t word = 0; word < word_count; word++)
        update(b, quad_address(f, target, 0, word), units[word], mask);
    tp_else(b, &branch);
    for (uint32_t word = 0; word < word_count; word++) {
        for (uint32_t quad = 0; quad < f->quad_count; quad++)
            update(b, quad_address(f, target, quad, word), tp_slice(b, units[word], 4 * quad, 4),
                   tp_slice(b, mask, 4 * quad, 4));
    }
    tp_end_if(b, &branch);
}
