/* Values across a primitive. They depend on the pixel's distance from the primitive's anchor and on
 * nothing else, so the grid cannot change them (rule D1). */
#include "jit/codegen/fragment.h"
#include "jit/sample_positions.h"

static LLVMBasicBlockRef enter_setup(struct tp_fragment *f)
{
    LLVMBasicBlockRef current = LLVMGetInsertBlock(f->e.b.ir);
    LLVMPositionBuilderBefore(f->e.b.ir, f->setup_end);
    return current;
}

/* Four words from each quad's own pointer, in that quad's lanes. */
static LLVMValueRef load_per_quad(struct tp_fragment *f, const LLVMValueRef *pointers,
                                  size_t offset_B)
{
    struct tp_builder *b = &f->e.b;
    LLVMValueRef parts[TP_MAX_QUADS];
    for (uint32_t quad = 0; quad < f->quad_count; quad++)
        parts[quad] = tp_load(b, LLVMVectorType(b->f32, 4),
                              tp_offset(b, pointers[quad], tp_i32(b, (int64_t)offset_B)));
    return tp_concat(b, parts, f->quad_count);
}

LLVMValueRef tp_primitive_word(struct tp_fragment *f, LLVMTypeRef type, size_t offset_B)
{
    struct tp_builder *b = &f->e.b;
    if (!f->primitive_words[offset_B / 4]) {
        LLVMBasicBlockRef current = enter_setup(f);
        size_t group_B = offset_B - offset_B % 16;
        LLVMValueRef group = load_per_quad(f, f->primitives, group_B);
        for (uint32_t i = 0; i < 4; i++)
            f->primitive_words[group_B / 4 + i] = tp_quad_swizzle(b, group, 0, i);
        tp_position(b, current);
    }
    return tp_bitcast(b, f->primitive_words[offset_B / 4], type);
}

static LLVMValueRef primitive_float(struct tp_fragment *f, size_t array_B, uint32_t index)
{
    return tp_primitive_word(f, f->e.b.f32, array_B + index * sizeof(float));
}

void tp_sample_offset(struct tp_fragment *f, LLVMValueRef sample, LLVMValueRef offset[2])
{
    struct tp_builder *b = &f->e.b;
    LLVMValueRef positions =
        tp_i32(b, tp_sample_positions(f->key->shader_resolve ? 1 : f->key->sample_count));
    LLVMValueRef position = tp_binary(b, LLVMLShr, positions, tp_shl(b, sample, 3));
    for (uint32_t axis = 0; axis < 2; axis++) {
        LLVMValueRef sixteenths =
            tp_sub(b, tp_and(b, tp_lshr(b, position, 4 * axis), tp_i32(b, 15)), tp_i32(b, 8));
        offset[axis] = tp_mul(b, tp_cast(b, LLVMSIToFP, sixteenths, b->f32), tp_f32(b, 1.0 / 16));
    }
}

static LLVMValueRef from_anchor(struct tp_fragment *f, uint32_t axis, LLVMValueRef offset)
{
    struct tp_builder *b = &f->e.b;
    LLVMValueRef distance = tp_sub(b, tp_cast(b, LLVMSIToFP, axis ? f->y : f->x, b->f32),
                                   primitive_float(f, offsetof(struct tp_primitive, anchor), axis));
    return LLVMIsConstant(offset) && LLVMIsNull(offset) ? distance : tp_add(b, distance, offset);
}

LLVMValueRef tp_evaluate_plane(struct tp_fragment *f, uint32_t plane, const LLVMValueRef offset[2])
{
    struct tp_builder *b = &f->e.b;
    LLVMValueRef row = tp_mad(b, primitive_float(f, offsetof(struct tp_primitive, per_y), plane),
                              from_anchor(f, 1, offset[1]),
                              primitive_float(f, offsetof(struct tp_primitive, at_anchor), plane));
    return tp_mad(b, primitive_float(f, offsetof(struct tp_primitive, per_x), plane),
                  from_anchor(f, 0, offset[0]), row);
}

LLVMValueRef tp_barycentric(struct tp_fragment *f, uint32_t index, bool perspective,
                            const LLVMValueRef offset[2])
{
    struct tp_builder *b = &f->e.b;
    LLVMValueRef w =
        perspective ? tp_fdiv(b, tp_f32(b, 1), tp_evaluate_plane(f, TP_PLANE_INVERSE_W, offset))
                    : primitive_float(f, offsetof(struct tp_primitive, w), index);
    return tp_mul(b, tp_evaluate_plane(f, TP_PLANE_B1_OVER_W + index, offset), w);
}

static void load_coefficients(struct tp_fragment *f, uint32_t slot)
{
    struct tp_builder *b = &f->e.b;
    LLVMBasicBlockRef current = enter_setup(f);
    size_t offset_B =
        (1 + tp_bit_count(f->key->vertex_slots & tp_low_bits(slot))) * sizeof(struct tp_vertex);
    LLVMValueRef first = NULL;
    for (uint32_t corner = 0; corner < 3; corner++) {
        LLVMValueRef vertices[TP_MAX_QUADS] = {0};
        for (uint32_t quad = 0; quad < f->quad_count; quad++)
            vertices[quad] =
                tp_field(b, b->ptr, f->primitives[quad],
                         offsetof(struct tp_primitive, vertices) + corner * sizeof(void *));
        LLVMValueRef values = load_per_quad(f, vertices, offset_B);
        if (first)
            values = tp_sub(b, values, first);
        else
            first = values;
        for (uint32_t component = 0; component < 4; component++)
            f->coefficients[slot][component][corner] = tp_quad_swizzle(b, values, 0, component);
    }
    tp_position(b, current);
}

LLVMValueRef tp_interpolate(struct tp_emitter *e, struct tp_ir_io io, const LLVMValueRef *offset)
{
    struct tp_fragment *f = (struct tp_fragment *)e;
    const LLVMValueRef *coefficients = f->coefficients[io.slot][io.component];
    if (!coefficients[0])
        load_coefficients(f, io.slot);
    if (io.interpolation == TP_INTERPOLATE_FLAT)
        return coefficients[0];

    if (!offset)
        offset = io.centroid ? f->centroid_offset : f->offset;
    LLVMValueRef value = coefficients[0];
    for (uint32_t i = 0; i < 2; i++)
        value = tp_mad(&e->b,
                       tp_barycentric(f, i, io.interpolation == TP_INTERPOLATE_PERSPECTIVE, offset),
                       coefficients[1 + i], value);
    return value;
}
