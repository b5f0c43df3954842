/* The depth bounds, stencil and depth tests. */
#include "jit/codegen/fragment.h"

static LLVMValueRef compare(struct tp_builder *b, VkCompareOp op, LLVMValueRef x, LLVMValueRef y)
{
    static const struct {
        LLVMIntPredicate integers;
        LLVMRealPredicate floats;
    } predicates[] = {
        [VK_COMPARE_OP_LESS] = {LLVMIntSLT, LLVMRealOLT},
        [VK_COMPARE_OP_EQUAL] = {LLVMIntEQ, LLVMRealOEQ},
        [VK_COMPARE_OP_LESS_OR_EQUAL] = {LLVMIntSLE, LLVMRealOLE},
        [VK_COMPARE_OP_GREATER] = {LLVMIntSGT, LLVMRealOGT},
        [VK_COMPARE_OP_NOT_EQUAL] = {LLVMIntNE, LLVMRealUNE},
        [VK_COMPARE_OP_GREATER_OR_EQUAL] = {LLVMIntSGE, LLVMRealOGE},
    };
    if (op == VK_COMPARE_OP_NEVER || op >= VK_COMPARE_OP_ALWAYS)
        return tp_bool(b, op != VK_COMPARE_OP_NEVER);
    return tp_element_type(x) == b->f32 ? tp_fcmp(b, predicates[op].floats, x, y)
                                        : tp_icmp(b, predicates[op].integers, x, y);
}

static bool depends_on_operands(VkCompareOp op)
{
    return op != VK_COMPARE_OP_NEVER && op != VK_COMPARE_OP_ALWAYS;
}

struct depth_test {
    struct tp_target_texels target;
    LLVMValueRef word; /* the sample's depth, as it would be stored */
    LLVMValueRef in_bounds, passes;
};

/* Depths are compared in the attachment's precision. */
static LLVMValueRef comparable(struct tp_builder *b, const struct tp_format *format,
                               LLVMValueRef word)
{
    if (format->numeric == TP_NUMERIC_SFLOAT)
        return tp_bitcast(b, word, b->f32);
    return tp_and(b, word, tp_i32(b, (int64_t)tp_low_bits(format->channels[0].bits)));
}

static LLVMValueRef pack_depth(struct tp_builder *b, const struct tp_format *format,
                               LLVMValueRef depth)
{
    LLVMValueRef word;
    tp_pack_texel(b, format, (LLVMValueRef[4]){depth}, &word);
    return word;
}

static struct depth_test test_depth(struct tp_fragment *f, const struct tp_sample *sample)
{
    struct tp_builder *b = &f->e.b;
    const struct tp_format *format = tp_format_get(f->key->depth_format);
    struct depth_test test = {.in_bounds = tp_bool(b, true), .passes = tp_bool(b, true)};
    if (!format)
        return test;

    if (tp_is_observed(b) &&
        (depends_on_operands(f->key->depth_compare) || f->key->depth_bounds_test))
        tp_probe_target(f, TP_TARGET_DEPTH, sample, tp_bool(b, true), NULL);
    LLVMValueRef stored;
    test.target =
        (struct tp_target_texels){format, TP_FRAGMENT_FIELD(f, ptr, depth), sample->index};
    tp_load_quads(f, test.target, &stored);
    stored = comparable(b, format, stored);

    LLVMValueRef depth =
        tp_fmin(b, tp_fmax(b, sample->depth, TP_FRAGMENT_ELEMENT(f, f32, depth_range, 0)),
                TP_FRAGMENT_ELEMENT(f, f32, depth_range, 1));
    test.word = pack_depth(b, format, depth);
    test.passes = compare(b, f->key->depth_compare, comparable(b, format, test.word), stored);
    for (uint32_t i = 0; i < 2 && f->key->depth_bounds_test; i++) {
        LLVMValueRef bound = comparable(
            b, format, pack_depth(b, format, TP_FRAGMENT_ELEMENT(f, f32, depth_bounds, i)));
        test.in_bounds =
            tp_and(b, test.in_bounds,
                   compare(b, i ? VK_COMPARE_OP_LESS_OR_EQUAL : VK_COMPARE_OP_GREATER_OR_EQUAL,
                           stored, bound));
    }
    return test;
}

void tp_test_depth(struct tp_fragment *f, struct tp_sample *sample)
{
    struct depth_test test = test_depth(f, sample);
    sample->covered =
        tp_and(&f->e.b, sample->covered, tp_and(&f->e.b, test.in_bounds, test.passes));
}

static LLVMValueRef stencil_value(struct tp_fragment *f, uint32_t face, size_t member_B)
{
    struct tp_builder *b = &f->e.b;
    size_t offset_B =
        offsetof(struct tp_fragment_job, stencil_values) + face * sizeof(struct tp_stencil_values);
    return tp_resize(b, tp_field(b, b->i8, f->e.job, offset_B + member_B), b->i32);
}

static LLVMValueRef apply_stencil_op(struct tp_builder *b, VkStencilOp op, LLVMValueRef old,
                                     LLVMValueRef reference)
{
    LLVMValueRef one = tp_i32(b, 1);
    switch (op) {
    case VK_STENCIL_OP_ZERO:
        return tp_i32(b, 0);
    case VK_STENCIL_OP_REPLACE:
        return reference;
    case VK_STENCIL_OP_INCREMENT_AND_CLAMP:
        return tp_intrinsic2(b, "llvm.umin", tp_add(b, old, one), tp_i32(b, UINT8_MAX));
    case VK_STENCIL_OP_DECREMENT_AND_CLAMP:
        return tp_intrinsic2(b, "llvm.usub.sat", old, one);
    case VK_STENCIL_OP_INVERT:
        return tp_not(b, old);
    case VK_STENCIL_OP_INCREMENT_AND_WRAP:
        return tp_add(b, old, one);
    case VK_STENCIL_OP_DECREMENT_AND_WRAP:
        return tp_sub(b, old, one);
    default:
        return old;
    }
}

static void probe_stencil(struct tp_fragment *f, const struct tp_sample *sample,
                          LLVMValueRef is_back)
{
    struct tp_builder *b = &f->e.b;
    LLVMValueRef reads[2], writes[2], zero = tp_i32(b, 0);
    for (uint32_t face = 0; face < 2; face++) {
        const struct tp_stencil_ops *ops = &f->key->stencil_ops[face];
        LLVMValueRef compared =
            stencil_value(f, face, offsetof(struct tp_stencil_values, compare_mask));
        LLVMValueRef written =
            stencil_value(f, face, offsetof(struct tp_stencil_values, write_mask));
        reads[face] =
            tp_icmp(b, LLVMIntNE, depends_on_operands(ops->compare) ? compared : zero, zero);
        writes[face] =
            tp_icmp(b, LLVMIntNE, ops->pass | ops->fail | ops->depth_fail ? written : zero, zero);
    }
    tp_probe_target(f, TP_TARGET_STENCIL, sample, tp_select(b, is_back, reads[1], reads[0]),
                    tp_select(b, is_back, writes[1], writes[0]));
}

/* Returns the lanes that pass. */
static LLVMValueRef test_and_write_stencil(struct tp_fragment *f, const struct tp_sample *sample,
                                           LLVMValueRef depth_passes)
{
    struct tp_builder *b = &f->e.b;
    struct tp_target_texels target = {tp_format_get(VK_FORMAT_S8_UINT),
                                      TP_FRAGMENT_FIELD(f, ptr, stencil), sample->index};
    LLVMValueRef old;
    tp_load_quads(f, target, &old);

    LLVMValueRef passes[2];
    LLVMValueRef updated[2];
    for (uint32_t face = 0; face < 2; face++) {
        const struct tp_stencil_ops *ops = &f->key->stencil_ops[face];
        LLVMValueRef reference =
            stencil_value(f, face, offsetof(struct tp_stencil_values, reference));
        LLVMValueRef compared =
            stencil_value(f, face, offsetof(struct tp_stencil_values, compare_mask));
        LLVMValueRef written =
            stencil_value(f, face, offsetof(struct tp_stencil_values, write_mask));
        passes[face] =
            compare(b, ops->compare, tp_and(b, reference, compared), tp_and(b, old, compared));

        LLVMValueRef value =
            tp_select(b, depth_passes, apply_stencil_op(b, ops->pass, old, reference),
                      apply_stencil_op(b, ops->depth_fail, old, reference));
        value = tp_select(b, passes[face], value, apply_stencil_op(b, ops->fail, old, reference));
        updated[face] = tp_xor(b, old, tp_and(b, tp_xor(b, old, value), written));
    }

    LLVMValueRef is_back = tp_icmp(
        b, LLVMIntNE, tp_primitive_word(f, b->i32, offsetof(struct tp_primitive, back_facing)),
        tp_i32(b, 0));
    if (tp_is_observed(b))
        probe_stencil(f, sample, is_back);
    LLVMValueRef word = tp_select(b, is_back, updated[1], updated[0]);
    tp_store_quads(f, target, &word, sample->covered);
    return tp_select(b, is_back, passes[1], passes[0]);
}

void tp_test_and_write_depth_stencil(struct tp_fragment *f, struct tp_sample *sample)
{
    struct tp_builder *b = &f->e.b;
    struct depth_test depth = test_depth(f, sample);
    sample->covered = tp_and(b, sample->covered, depth.in_bounds);
    if (f->key->stencil_test)
        sample->covered =
            tp_and(b, sample->covered, test_and_write_stencil(f, sample, depth.passes));
    sample->covered = tp_and(b, sample->covered, depth.passes);
    if (!f->key->depth_write || !depth.word)
        return;
    if (tp_is_observed(b))
        tp_probe_target(f, TP_TARGET_DEPTH, sample, NULL, tp_bool(b, true));
    tp_store_quads(f, depth.target, &depth.word, sample->covered);
}
