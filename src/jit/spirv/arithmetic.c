/* Core instructions that work component by component, and casts of bits. */
#include "jit/spirv/translator.h"

#include <math.h>

enum form {
    NOT_SIMPLE,
    BINARY = 1 << 0,
    CONVERSION = 1 << 1,
    UNARY = 1 << 2,
    SWAPPED = 1 << 3,
    NEGATED = 1 << 4,
};

/* Instructions that are one operation of the IR. */
static const struct {
    enum tp_ir_op op;
    uint8_t form;
} simple[] = {
    [SpvOpConvertFToU] = {TP_IR_F2U, CONVERSION},
    [SpvOpConvertFToS] = {TP_IR_F2S, CONVERSION},
    [SpvOpConvertSToF] = {TP_IR_S2F, CONVERSION},
    [SpvOpConvertUToF] = {TP_IR_U2F, CONVERSION},
    [SpvOpUConvert] = {TP_IR_URESIZE, CONVERSION},
    [SpvOpSConvert] = {TP_IR_SRESIZE, CONVERSION},
    [SpvOpConvertPtrToU] = {TP_IR_URESIZE, CONVERSION},
    [SpvOpConvertUToPtr] = {TP_IR_URESIZE, CONVERSION},
    [SpvOpFNegate] = {TP_IR_FNEG, UNARY},
    [SpvOpBitReverse] = {TP_IR_BIT_REVERSE, UNARY},
    [SpvOpIAdd] = {TP_IR_IADD, BINARY},
    [SpvOpFAdd] = {TP_IR_FADD, BINARY},
    [SpvOpISub] = {TP_IR_ISUB, BINARY},
    [SpvOpFSub] = {TP_IR_FSUB, BINARY},
    [SpvOpIMul] = {TP_IR_IMUL, BINARY},
    [SpvOpFMul] = {TP_IR_FMUL, BINARY},
    [SpvOpUDiv] = {TP_IR_UDIV, BINARY},
    [SpvOpSDiv] = {TP_IR_SDIV, BINARY},
    [SpvOpFDiv] = {TP_IR_FDIV, BINARY},
    [SpvOpVectorTimesScalar] = {TP_IR_FMUL, BINARY},
    [SpvOpMatrixTimesScalar] = {TP_IR_FMUL, BINARY},
    [SpvOpLogicalEqual] = {TP_IR_IEQ, BINARY},
    [SpvOpLogicalNotEqual] = {TP_IR_INE, BINARY},
    [SpvOpLogicalOr] = {TP_IR_OR, BINARY},
    [SpvOpLogicalAnd] = {TP_IR_AND, BINARY},
    [SpvOpBitwiseOr] = {TP_IR_OR, BINARY},
    [SpvOpBitwiseXor] = {TP_IR_XOR, BINARY},
    [SpvOpBitwiseAnd] = {TP_IR_AND, BINARY},
    [SpvOpIEqual] = {TP_IR_IEQ, BINARY},
    [SpvOpINotEqual] = {TP_IR_INE, BINARY},
    [SpvOpUGreaterThan] = {TP_IR_ULT, BINARY | SWAPPED},
    [SpvOpSGreaterThan] = {TP_IR_SLT, BINARY | SWAPPED},
    [SpvOpUGreaterThanEqual] = {TP_IR_ULE, BINARY | SWAPPED},
    [SpvOpSGreaterThanEqual] = {TP_IR_SLE, BINARY | SWAPPED},
    [SpvOpULessThan] = {TP_IR_ULT, BINARY},
    [SpvOpSLessThan] = {TP_IR_SLT, BINARY},
    [SpvOpULessThanEqual] = {TP_IR_ULE, BINARY},
    [SpvOpSLessThanEqual] = {TP_IR_SLE, BINARY},
    [SpvOpFOrdEqual] = {TP_IR_FEQ, BINARY},
    [SpvOpFUnordEqual] = {TP_IR_FNE, BINARY | NEGATED},
    [SpvOpFOrdNotEqual] = {TP_IR_FNE, BINARY},
    [SpvOpFUnordNotEqual] = {TP_IR_FEQ, BINARY | NEGATED},
    [SpvOpFOrdLessThan] = {TP_IR_FLT, BINARY},
    [SpvOpFUnordLessThan] = {TP_IR_FLE, BINARY | SWAPPED | NEGATED},
    [SpvOpFOrdGreaterThan] = {TP_IR_FLT, BINARY | SWAPPED},
    [SpvOpFUnordGreaterThan] = {TP_IR_FLE, BINARY | NEGATED},
    [SpvOpFOrdLessThanEqual] = {TP_IR_FLE, BINARY},
    [SpvOpFUnordLessThanEqual] = {TP_IR_FLT, BINARY | SWAPPED | NEGATED},
    [SpvOpFOrdGreaterThanEqual] = {TP_IR_FLE, BINARY | SWAPPED},
    [SpvOpFUnordGreaterThanEqual] = {TP_IR_FLT, BINARY | NEGATED},
};

/* One component of an instruction. */
struct component {
    struct tp_spv_translator *t;
    const uint32_t *w;
    uint32_t index;
};

static tp_ir_ref operand(struct component c, uint32_t number)
{
    return tp_spv_part(c.t, c.w[3 + number], c.index);
}

/* An integer operand of any width, in the type of the first. */
static tp_ir_ref count_operand(struct component c, uint32_t number)
{
    return tp_ir_convert(c.t->p, TP_IR_URESIZE, operand(c, 0)->type, operand(c, number));
}

static enum tp_ir_type result_type(struct component c)
{
    return tp_spv_type(c.t, c.w[1])->scalar;
}

static tp_ir_ref simple_component(struct component c, enum tp_ir_op op, uint32_t form)
{
    struct tp_ir_program *p = c.t->p;
    if (form & CONVERSION)
        return tp_ir_convert(p, op, result_type(c), operand(c, 0));
    if (form & UNARY)
        return tp_ir_op1(p, op, operand(c, 0));
    uint32_t first = form & SWAPPED ? 1 : 0;
    tp_ir_ref value = tp_ir_op2(p, op, operand(c, first), operand(c, 1 - first));
    return form & NEGATED ? tp_ir_not(p, value) : value;
}

static tp_ir_ref integer_remainder(struct component c, enum tp_ir_op division)
{
    struct tp_ir_program *p = c.t->p;
    tp_ir_ref quotient = tp_ir_op2(p, division, operand(c, 0), operand(c, 1));
    return tp_ir_op2(p, TP_IR_ISUB, operand(c, 0),
                     tp_ir_op2(p, TP_IR_IMUL, quotient, operand(c, 1)));
}

/* Takes the sign of the divisor. */
static tp_ir_ref signed_modulo(struct component c)
{
    struct tp_ir_program *p = c.t->p;
    tp_ir_ref rest = integer_remainder(c, TP_IR_SDIV);
    tp_ir_ref signs_differ =
        tp_ir_op2n(p, TP_IR_SLT, tp_ir_op2(p, TP_IR_XOR, rest, operand(c, 1)), 0);
    return tp_ir_select(p, tp_ir_op2(p, TP_IR_AND, signs_differ, tp_ir_op2n(p, TP_IR_INE, rest, 0)),
                        tp_ir_op2(p, TP_IR_IADD, rest, operand(c, 1)), rest);
}

static tp_ir_ref float_remainder(struct component c, enum tp_ir_op rounding)
{
    struct tp_ir_program *p = c.t->p;
    tp_ir_ref quotient =
        tp_ir_op1(p, rounding, tp_ir_op2(p, TP_IR_FDIV, operand(c, 0), operand(c, 1)));
    /* Unfused, the product of a rounded-up quotient is the dividend, not a little more. */
    tp_ir_ref product = tp_ir_op2(p, TP_IR_FMUL, quotient, operand(c, 1));
    product->precise = true;
    return tp_ir_op2(p, TP_IR_FSUB, operand(c, 0), product);
}

static tp_ir_ref convert_float(struct component c)
{
    struct tp_ir_program *p = c.t->p;
    tp_ir_ref source = operand(c, 0);
    tp_ir_ref nearest = tp_ir_convert(p, TP_IR_FRESIZE, result_type(c), source);
    uint32_t mode = SpvFPRoundingModeRTE;
    tp_spv_decoration(c.t, c.w[2], TP_SPV_NO_MEMBER, SpvDecorationFPRoundingMode, &mode);
    if (mode != SpvFPRoundingModeRTZ)
        return nearest;

    tp_ir_ref rounded =
        tp_ir_op1(p, TP_IR_FABS, tp_ir_convert(p, TP_IR_FRESIZE, source->type, nearest));
    tp_ir_ref smaller = tp_ir_op2n(p, TP_IR_ISUB, tp_ir_as_integer(p, nearest), 1);
    return tp_ir_select(p, tp_ir_op2(p, TP_IR_FLT, tp_ir_op1(p, TP_IR_FABS, source), rounded),
                        tp_ir_convert(p, TP_IR_BITCAST, nearest->type, smaller), nearest);
}

static tp_ir_ref quantize(struct tp_ir_program *p, tp_ir_ref x)
{
    tp_ir_ref half = tp_ir_convert(p, TP_IR_FRESIZE, TP_IR_F16, x);
    tp_ir_ref is_denormal = tp_ir_op2n(p, TP_IR_FLT, tp_ir_op1(p, TP_IR_FABS, x), 0x1p-14);
    return tp_ir_select(p, is_denormal, tp_ir_op2n(p, TP_IR_FMUL, x, 0),
                        tp_ir_convert(p, TP_IR_FRESIZE, x->type, half));
}

static tp_ir_ref low_bits(struct tp_ir_program *p, tp_ir_ref count)
{
    tp_ir_ref ones = tp_ir_number(p, count->type, -1);
    return tp_ir_select(p, tp_ir_op2n(p, TP_IR_ULT, count, tp_ir_bit_size(count->type)),
                        tp_ir_not(p, tp_ir_op2(p, TP_IR_SHL, ones, count)), ones);
}

static tp_ir_ref insert_bits(struct component c)
{
    struct tp_ir_program *p = c.t->p;
    tp_ir_ref offset = count_operand(c, 2);
    tp_ir_ref field = tp_ir_op2(p, TP_IR_SHL, low_bits(p, count_operand(c, 3)), offset);
    tp_ir_ref inserted =
        tp_ir_op2(p, TP_IR_AND, tp_ir_op2(p, TP_IR_SHL, operand(c, 1), offset), field);
    return tp_ir_op2(p, TP_IR_OR, inserted,
                     tp_ir_op2(p, TP_IR_AND, operand(c, 0), tp_ir_not(p, field)));
}

static tp_ir_ref extract_bits(struct component c, bool is_signed)
{
    struct tp_ir_program *p = c.t->p;
    tp_ir_ref count = count_operand(c, 2);
    tp_ir_ref field =
        tp_ir_op2(p, TP_IR_AND, tp_ir_op2(p, TP_IR_LSHR, operand(c, 0), count_operand(c, 1)),
                  low_bits(p, count));
    if (!is_signed)
        return field;
    tp_ir_ref spare = tp_ir_op2(p, TP_IR_ISUB, tp_ir_const(p, count->type, 0), count);
    return tp_ir_op2(p, TP_IR_ASHR, tp_ir_op2(p, TP_IR_SHL, field, spare), spare);
}

/* `across` is 1 for x and 2 for y. A coarse derivative uses the quad's first row or column. */
static tp_ir_ref derivative(struct tp_ir_program *p, tp_ir_ref x, uint8_t across, bool coarse)
{
    tp_ir_ref sides[2];
    for (uint32_t i = 0; i < 2; i++) {
        sides[i] = tp_ir_op1(p, TP_IR_QUAD_SWIZZLE, x);
        sides[i]->quad.keep = coarse ? 0 : 3 ^ across;
        sides[i]->quad.flip = i ? across : 0;
    }
    return tp_ir_op2(p, TP_IR_FSUB, sides[1], sides[0]);
}

static tp_ir_ref any_derivative(struct component c)
{
    struct tp_ir_program *p = c.t->p;
    /* The opcodes are x, y and width, three times over: plain, fine and coarse. */
    uint32_t number = tp_spv_opcode(c.w) - SpvOpDPdx;
    bool coarse = number / 3 == 2;
    if (number % 3 < 2)
        return derivative(p, operand(c, 0), (uint8_t)(1 + number % 3), coarse);
    return tp_ir_op2(p, TP_IR_FADD,
                     tp_ir_op1(p, TP_IR_FABS, derivative(p, operand(c, 0), 1, coarse)),
                     tp_ir_op1(p, TP_IR_FABS, derivative(p, operand(c, 0), 2, coarse)));
}

/* The result is a structure of two halves: the low parts, then the carries or high parts. */
static tp_ir_ref extended(struct component c)
{
    struct tp_ir_program *p = c.t->p;
    uint32_t half = tp_spv_type(c.t, c.w[1])->part_count / 2;
    bool is_low = c.index < half;
    c.index -= is_low ? 0 : half;
    tp_ir_ref x = operand(c, 0);
    tp_ir_ref y = operand(c, 1);

    switch (tp_spv_opcode(c.w)) {
    case SpvOpIAddCarry: {
        tp_ir_ref sum = tp_ir_op2(p, TP_IR_IADD, x, y);
        return is_low ? sum
                      : tp_ir_convert(p, TP_IR_URESIZE, x->type, tp_ir_op2(p, TP_IR_ULT, sum, x));
    }
    case SpvOpISubBorrow:
        return is_low ? tp_ir_op2(p, TP_IR_ISUB, x, y)
                      : tp_ir_convert(p, TP_IR_URESIZE, x->type, tp_ir_op2(p, TP_IR_ULT, x, y));
    case SpvOpUMulExtended:
        return tp_ir_op2(p, is_low ? TP_IR_IMUL : TP_IR_UMUL_HIGH, x, y);
    default:
        return tp_ir_op2(p, is_low ? TP_IR_IMUL : TP_IR_SMUL_HIGH, x, y);
    }
}

/* The operand and the result may divide their bits differently; low bits come first. */
static tp_ir_ref bitcast(struct component c)
{
    struct tp_ir_program *p = c.t->p;
    uint32_t to_bits = tp_ir_bit_size(result_type(c));
    uint32_t from_bits = tp_ir_bit_size(tp_spv_scalar(c.t, c.w[3])->type);
    enum tp_ir_type integer = tp_ir_integer_type(to_bits);
    tp_ir_ref value = tp_ir_const(p, integer, 0);

    for (uint32_t bit = 0; bit < to_bits; bit += from_bits) {
        uint32_t source_bit = c.index * to_bits + bit;
        tp_ir_ref piece = tp_ir_as_integer(p, tp_spv_part(c.t, c.w[3], source_bit / from_bits));
        if (source_bit % from_bits)
            piece = tp_ir_op2n(p, TP_IR_LSHR, piece, source_bit % from_bits);
        piece = tp_ir_convert(p, TP_IR_URESIZE, integer, piece);
        value = bit ? tp_ir_op2(p, TP_IR_OR, value, tp_ir_op2n(p, TP_IR_SHL, piece, bit)) : piece;
    }
    return tp_ir_convert(p, TP_IR_BITCAST, result_type(c), value);
}

static tp_ir_ref reduce_components(struct component c, enum tp_ir_op op)
{
    const struct tp_spv_value *vector = tp_spv_value(c.t, c.w[3]);
    tp_ir_ref value = vector->parts[0];
    for (uint32_t i = 1; i < vector->type->part_count; i++)
        value = tp_ir_op2(c.t->p, op, value, vector->parts[i]);
    return value;
}

/* NULL for an instruction that is not arithmetic. */
static tp_ir_ref component(struct component c)
{
    struct tp_ir_program *p = c.t->p;
    uint32_t opcode = tp_spv_opcode(c.w);
    if (opcode < TP_ARRAY_SIZE(simple) && simple[opcode].form != NOT_SIMPLE)
        return simple_component(c, simple[opcode].op, simple[opcode].form);
    if (opcode >= SpvOpDPdx && opcode <= SpvOpFwidthCoarse)
        return any_derivative(c);
    if (opcode >= SpvOpIAddCarry && opcode <= SpvOpSMulExtended)
        return extended(c);

    switch (opcode) {
    case SpvOpSNegate:
        return tp_ir_op2n(p, TP_IR_IMUL, operand(c, 0), -1);
    case SpvOpNot:
    case SpvOpLogicalNot:
        return tp_ir_not(p, operand(c, 0));
    case SpvOpShiftLeftLogical:
        return tp_ir_op2(p, TP_IR_SHL, operand(c, 0), count_operand(c, 1));
    case SpvOpShiftRightLogical:
        return tp_ir_op2(p, TP_IR_LSHR, operand(c, 0), count_operand(c, 1));
    case SpvOpShiftRightArithmetic:
        return tp_ir_op2(p, TP_IR_ASHR, operand(c, 0), count_operand(c, 1));
    case SpvOpUMod:
        return integer_remainder(c, TP_IR_UDIV);
    case SpvOpSRem:
        return integer_remainder(c, TP_IR_SDIV);
    case SpvOpSMod:
        return signed_modulo(c);
    case SpvOpFRem:
        return float_remainder(c, TP_IR_TRUNCATE);
    case SpvOpFMod:
        return float_remainder(c, TP_IR_FLOOR);
    case SpvOpFConvert:
        return convert_float(c);
    case SpvOpQuantizeToF16:
        return quantize(p, operand(c, 0));
    case SpvOpIsNan:
        return tp_ir_not(p, tp_ir_op2(p, TP_IR_FEQ, operand(c, 0), operand(c, 0)));
    case SpvOpIsInf:
        return tp_ir_op2n(p, TP_IR_FEQ, tp_ir_op1(p, TP_IR_FABS, operand(c, 0)), INFINITY);
    case SpvOpBitCount:
        return tp_ir_convert(p, TP_IR_URESIZE, result_type(c),
                             tp_ir_op1(p, TP_IR_BIT_COUNT, operand(c, 0)));
    case SpvOpBitFieldInsert:
        return insert_bits(c);
    case SpvOpBitFieldSExtract:
        return extract_bits(c, true);
    case SpvOpBitFieldUExtract:
        return extract_bits(c, false);
    case SpvOpBitcast:
        return bitcast(c);
    case SpvOpAny:
        return reduce_components(c, TP_IR_OR);
    case SpvOpAll:
        return reduce_components(c, TP_IR_AND);
    case SpvOpIsHelperInvocationEXT:
        return tp_ir_append(p, TP_IR_IS_HELPER, TP_IR_BOOL, 0, NULL);
    default:
        return NULL;
    }
}

bool tp_spv_arithmetic(struct tp_spv_translator *t, const uint32_t *w)
{
    if (tp_spv_opcode(w) == SpvOpDemoteToHelperInvocation) {
        tp_ir_append(t->p, TP_IR_DEMOTE, TP_IR_VOID, 0, NULL);
        return true;
    }
    tp_ir_ref first = component((struct component){t, w, 0});
    if (!first)
        return false;
    struct tp_spv_value *result = tp_spv_result(t, w);
    for (uint32_t i = 0; i < result->type->part_count; i++)
        result->parts[i] = i ? component((struct component){t, w, i}) : first;
    return true;
}
