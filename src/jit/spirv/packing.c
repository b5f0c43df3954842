/* The instructions of GLSL.std.450 that pack a vector into a scalar, and back. */
#include "jit/spirv/translator.h"

#include <spirv/unified1/GLSL.std.450.h>

enum encoding {
    SNORM,
    UNORM,
    HALF,
    RAW
};

static enum encoding encoding_of(uint32_t instruction)
{
    switch (instruction) {
    case GLSLstd450PackSnorm4x8:
    case GLSLstd450PackSnorm2x16:
    case GLSLstd450UnpackSnorm4x8:
    case GLSLstd450UnpackSnorm2x16:
        return SNORM;
    case GLSLstd450PackHalf2x16:
    case GLSLstd450UnpackHalf2x16:
        return HALF;
    case GLSLstd450PackDouble2x32:
    case GLSLstd450UnpackDouble2x32:
        return RAW;
    default:
        return UNORM;
    }
}

static double largest_code(enum encoding encoding, enum tp_ir_type field)
{
    return (double)tp_low_bits(tp_ir_bit_size(field) - (encoding == SNORM));
}

static tp_ir_ref encode(struct tp_ir_program *p, enum encoding encoding, enum tp_ir_type field,
                        tp_ir_ref x)
{
    if (encoding == RAW)
        return x;
    if (encoding == HALF)
        return tp_ir_as_integer(p, tp_ir_convert(p, TP_IR_FRESIZE, TP_IR_F16, x));
    x = tp_ir_op2n(p, TP_IR_FMIN, tp_ir_op2n(p, TP_IR_FMAX, x, encoding == SNORM ? -1 : 0), 1);
    x = tp_ir_op1(p, TP_IR_ROUND_EVEN, tp_ir_op2n(p, TP_IR_FMUL, x, largest_code(encoding, field)));
    return tp_ir_convert(p, TP_IR_URESIZE, field, tp_ir_convert(p, TP_IR_F2S, TP_IR_I32, x));
}

static tp_ir_ref decode(struct tp_ir_program *p, enum encoding encoding, tp_ir_ref code)
{
    if (encoding == RAW)
        return code;
    if (encoding == HALF)
        return tp_ir_convert(p, TP_IR_FRESIZE, TP_IR_F32,
                             tp_ir_convert(p, TP_IR_BITCAST, TP_IR_F16, code));
    tp_ir_ref x = tp_ir_convert(p, encoding == SNORM ? TP_IR_S2F : TP_IR_U2F, TP_IR_F32, code);
    x = tp_ir_op2n(p, TP_IR_FDIV, x, largest_code(encoding, code->type));
    return encoding == SNORM ? tp_ir_op2n(p, TP_IR_FMAX, x, -1) : x;
}

static void pack(struct tp_ir_program *p, enum encoding encoding, const struct tp_spv_value *vector,
                 struct tp_spv_value *result)
{
    uint32_t bits = tp_ir_bit_size(result->type->scalar);
    uint32_t field_bits = bits / vector->type->part_count;
    tp_ir_ref packed = tp_ir_const(p, tp_ir_integer_type(bits), 0);
    for (uint32_t i = 0; i < vector->type->part_count; i++) {
        tp_ir_ref code = encode(p, encoding, tp_ir_integer_type(field_bits), vector->parts[i]);
        code = tp_ir_convert(p, TP_IR_URESIZE, packed->type, code);
        packed = tp_ir_op2(p, TP_IR_OR, packed, tp_ir_op2n(p, TP_IR_SHL, code, i * field_bits));
    }
    result->parts[0] = tp_ir_convert(p, TP_IR_BITCAST, result->type->scalar, packed);
}

static void unpack(struct tp_ir_program *p, enum encoding encoding, tp_ir_ref packed,
                   struct tp_spv_value *result)
{
    for (uint32_t i = 0; i < result->type->part_count; i++) {
        uint32_t field_bits = tp_ir_bit_size(packed->type) / result->type->part_count;
        tp_ir_ref shifted = tp_ir_op2n(p, TP_IR_LSHR, tp_ir_as_integer(p, packed), i * field_bits);
        result->parts[i] = decode(
            p, encoding, tp_ir_convert(p, TP_IR_URESIZE, tp_ir_integer_type(field_bits), shifted));
    }
}

bool tp_spv_glsl_packing(struct tp_spv_translator *t, const uint32_t *w)
{
    if (w[4] >= GLSLstd450PackSnorm4x8 && w[4] <= GLSLstd450PackDouble2x32)
        pack(t->p, encoding_of(w[4]), tp_spv_value(t, w[5]), tp_spv_result(t, w));
    else if (w[4] >= GLSLstd450UnpackSnorm2x16 && w[4] <= GLSLstd450UnpackDouble2x32)
        unpack(t->p, encoding_of(w[4]), tp_spv_scalar(t, w[5]), tp_spv_result(t, w));
    else
        return false;
    return true;
}
