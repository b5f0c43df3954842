/* The instructions of GLSL.std.450 that work component by component. */
#include "jit/spirv/translator.h"

#include <math.h>
#include <spirv/unified1/GLSL.std.450.h>
#include <string.h>

/* Those that are one operation of the IR; TP_IR_CONST marks the others. */
static const enum tp_ir_op simple[GLSLstd450Count] = {
    [GLSLstd450Round] = TP_IR_ROUND_EVEN, [GLSLstd450RoundEven] = TP_IR_ROUND_EVEN,
    [GLSLstd450Trunc] = TP_IR_TRUNCATE,   [GLSLstd450FAbs] = TP_IR_FABS,
    [GLSLstd450Floor] = TP_IR_FLOOR,      [GLSLstd450Ceil] = TP_IR_CEIL,
    [GLSLstd450Sin] = TP_IR_SIN,          [GLSLstd450Cos] = TP_IR_COS,
    [GLSLstd450Asin] = TP_IR_ASIN,        [GLSLstd450Acos] = TP_IR_ACOS,
    [GLSLstd450Atan2] = TP_IR_ATAN2,      [GLSLstd450Exp2] = TP_IR_EXP2,
    [GLSLstd450Log2] = TP_IR_LOG2,        [GLSLstd450Sqrt] = TP_IR_SQRT,
    [GLSLstd450Fma] = TP_IR_FMAD,         [GLSLstd450FMin] = TP_IR_FMIN,
    [GLSLstd450FMax] = TP_IR_FMAX,        [GLSLstd450UMin] = TP_IR_UMIN,
    [GLSLstd450UMax] = TP_IR_UMAX,        [GLSLstd450SMin] = TP_IR_SMIN,
    [GLSLstd450SMax] = TP_IR_SMAX,
};

static tp_ir_ref number(struct tp_ir_program *p, tp_ir_ref like, double value)
{
    /* NOLINTNEXTLINE(*NullDereference): the validator has counted the operands */
    return tp_ir_number(p, like->type, value);
}

static tp_ir_ref natural_exp(struct tp_ir_program *p, tp_ir_ref x)
{
    return tp_ir_op1(p, TP_IR_EXP2, tp_ir_op2n(p, TP_IR_FMUL, x, M_LOG2E));
}

static tp_ir_ref natural_log(struct tp_ir_program *p, tp_ir_ref x)
{
    return tp_ir_op2n(p, TP_IR_FMUL, tp_ir_op1(p, TP_IR_LOG2, x), M_LN2);
}

/* Small whole exponents are common in lighting, and repeated squaring is both faster and closer. */
static tp_ir_ref power(struct tp_ir_program *p, tp_ir_ref x, tp_ir_ref y)
{
    float exponent = 0;
    /* NOLINTNEXTLINE(*NullDereference): the validator has counted the operands */
    if (y->op == TP_IR_CONST && y->type == TP_IR_F32)
        memcpy(&exponent, &y->bits, sizeof(exponent));
    if (!(exponent >= 1 && exponent <= 256) || exponent != floorf(exponent))
        return tp_ir_op2(p, TP_IR_POW, x, y);

    uint32_t count = (uint32_t)exponent;
    tp_ir_ref result = x;
    for (int bit = 30 - __builtin_clz(count); bit >= 0; bit--) {
        result = tp_ir_op2(p, TP_IR_FMUL, result, result);
        if (count >> bit & 1)
            result = tp_ir_op2(p, TP_IR_FMUL, result, x);
    }
    return result;
}

static tp_ir_ref clamp(struct tp_ir_program *p, enum tp_ir_op min, enum tp_ir_op max,
                       const tp_ir_ref *x)
{
    return tp_ir_op2(p, min, tp_ir_op2(p, max, x[0], x[1]), x[2]);
}

/* A minimum or maximum that prefers a number to NaN. */
static tp_ir_ref numeric(struct tp_ir_program *p, enum tp_ir_op op, tp_ir_ref x, tp_ir_ref y)
{
    return tp_ir_select(p, tp_ir_op2(p, TP_IR_FEQ, y, y), tp_ir_op2(p, op, x, y), x);
}

static tp_ir_ref sign_bit(struct tp_ir_program *p, tp_ir_ref x)
{
    tp_ir_ref bits = tp_ir_as_integer(p, x);
    return tp_ir_op2(p, TP_IR_AND, bits,
                     tp_ir_const(p, bits->type, UINT64_C(1) << (tp_ir_bit_size(x->type) - 1)));
}

static tp_ir_ref with_sign_of(struct tp_ir_program *p, tp_ir_ref x, tp_ir_ref magnitude)
{
    return tp_ir_convert(p, TP_IR_BITCAST, x->type,
                         tp_ir_op2(p, TP_IR_OR, tp_ir_as_integer(p, magnitude), sign_bit(p, x)));
}

/* (e^x + e^-x) / 2, or the difference. */
static tp_ir_ref hyperbolic(struct tp_ir_program *p, enum tp_ir_op op, tp_ir_ref x)
{
    tp_ir_ref falling = natural_exp(p, tp_ir_op1(p, TP_IR_FNEG, x));
    return tp_ir_op2n(p, TP_IR_FMUL, tp_ir_op2(p, op, natural_exp(p, x), falling), 0.5);
}

static tp_ir_ref hyperbolic_tangent(struct tp_ir_program *p, tp_ir_ref x)
{
    /* In this form no large argument gives infinity over infinity. */
    tp_ir_ref small = natural_exp(p, tp_ir_op2n(p, TP_IR_FMUL, tp_ir_op1(p, TP_IR_FABS, x), -2));
    return with_sign_of(p, x,
                        tp_ir_op2(p, TP_IR_FDIV, tp_ir_op2(p, TP_IR_FSUB, number(p, x, 1), small),
                                  tp_ir_op2n(p, TP_IR_FADD, small, 1)));
}

/* log(x + sqrt(x * x + bias)) */
static tp_ir_ref area(struct tp_ir_program *p, tp_ir_ref x, double bias)
{
    tp_ir_ref square = tp_ir_op2n(p, TP_IR_FADD, tp_ir_op2(p, TP_IR_FMUL, x, x), bias);
    return natural_log(p, tp_ir_op2(p, TP_IR_FADD, x, tp_ir_op1(p, TP_IR_SQRT, square)));
}

static tp_ir_ref area_tangent(struct tp_ir_program *p, tp_ir_ref x)
{
    tp_ir_ref ratio = tp_ir_op2(p, TP_IR_FDIV, tp_ir_op2n(p, TP_IR_FADD, x, 1),
                                tp_ir_op2(p, TP_IR_FSUB, number(p, x, 1), x));
    return tp_ir_op2n(p, TP_IR_FMUL, natural_log(p, ratio), 0.5);
}

static tp_ir_ref mix(struct tp_ir_program *p, const tp_ir_ref *x)
{
    tp_ir_ref rest = tp_ir_op2(p, TP_IR_FSUB, number(p, x[2], 1), x[2]);
    return tp_ir_op2(p, TP_IR_FADD, tp_ir_op2(p, TP_IR_FMUL, x[0], rest),
                     tp_ir_op2(p, TP_IR_FMUL, x[1], x[2]));
}

static tp_ir_ref smooth_step(struct tp_ir_program *p, const tp_ir_ref *x)
{
    tp_ir_ref along = tp_ir_op2(p, TP_IR_FDIV, tp_ir_op2(p, TP_IR_FSUB, x[2], x[0]),
                                tp_ir_op2(p, TP_IR_FSUB, x[1], x[0]));
    along = tp_ir_op2n(p, TP_IR_FMIN, tp_ir_op2n(p, TP_IR_FMAX, along, 0), 1);
    tp_ir_ref ease = tp_ir_op2n(p, TP_IR_FADD, tp_ir_op2n(p, TP_IR_FMUL, along, -2), 3);
    return tp_ir_op2(p, TP_IR_FMUL, tp_ir_op2(p, TP_IR_FMUL, along, along), ease);
}

static tp_ir_ref highest_bit(struct tp_ir_program *p, tp_ir_ref x)
{
    return tp_ir_op2(p, TP_IR_ISUB, number(p, x, tp_ir_bit_size(x->type) - 1),
                     tp_ir_op1(p, TP_IR_LEADING_ZEROS, x));
}

struct float_layout {
    uint32_t mantissa_bits;
    int32_t bias;
};

static struct float_layout layout_of(enum tp_ir_type type)
{
    if (type == TP_IR_F16)
        return (struct float_layout){10, 15};
    return type == TP_IR_F32 ? (struct float_layout){23, 127} : (struct float_layout){52, 1023};
}

static tp_ir_ref load_exponent(struct tp_ir_program *p, tp_ir_ref x, tp_ir_ref exponent)
{
    struct float_layout layout = layout_of(x->type);
    enum tp_ir_type integer = tp_ir_integer_type(tp_ir_bit_size(x->type));
    /* NOLINTNEXTLINE(*NullDereference): the validator has counted the operands */
    if (tp_ir_bit_size(exponent->type) < 32)
        exponent = tp_ir_convert(p, TP_IR_SRESIZE, TP_IR_I32, exponent);

    /* Three normal powers of two reach from the smallest number to the largest. */
    for (uint32_t i = 0; i < 3; i++) {
        tp_ir_ref step = tp_ir_op2n(
            p, TP_IR_SMIN, tp_ir_op2n(p, TP_IR_SMAX, exponent, 1 - layout.bias), layout.bias);
        tp_ir_ref field =
            tp_ir_convert(p, TP_IR_SRESIZE, integer, tp_ir_op2n(p, TP_IR_IADD, step, layout.bias));
        x = tp_ir_op2(p, TP_IR_FMUL, x,
                      tp_ir_convert(p, TP_IR_BITCAST, x->type,
                                    tp_ir_op2n(p, TP_IR_SHL, field, layout.mantissa_bits)));
        exponent = tp_ir_op2(p, TP_IR_ISUB, exponent, step);
    }
    return x;
}

/* NULL for an instruction that is not one of these. */
static tp_ir_ref component(struct tp_ir_program *p, uint32_t instruction, const tp_ir_ref *x)
{
    enum tp_ir_op op = instruction < GLSLstd450Count ? simple[instruction] : TP_IR_CONST;
    if (op != TP_IR_CONST)
        return tp_ir_append(p, op, x[0]->type, x[2] ? 3 : x[1] ? 2 : 1, x);

    switch (instruction) {
    case GLSLstd450SAbs:
        return tp_ir_op2(p, TP_IR_SMAX, x[0], tp_ir_op2n(p, TP_IR_IMUL, x[0], -1));
    case GLSLstd450SSign:
        return tp_ir_op2n(p, TP_IR_SMIN, tp_ir_op2n(p, TP_IR_SMAX, x[0], -1), 1);
    case GLSLstd450FSign:
        return tp_ir_select(p, tp_ir_op2n(p, TP_IR_FNE, x[0], 0),
                            with_sign_of(p, x[0], number(p, x[0], 1)), number(p, x[0], 0));
    case GLSLstd450Fract:
        return tp_ir_op2(p, TP_IR_FSUB, x[0], tp_ir_op1(p, TP_IR_FLOOR, x[0]));
    case GLSLstd450Radians:
        return tp_ir_op2n(p, TP_IR_FMUL, x[0], M_PI / 180);
    case GLSLstd450Degrees:
        return tp_ir_op2n(p, TP_IR_FMUL, x[0], 180 / M_PI);
    case GLSLstd450Tan:
        return tp_ir_op2(p, TP_IR_FDIV, tp_ir_op1(p, TP_IR_SIN, x[0]),
                         tp_ir_op1(p, TP_IR_COS, x[0]));
    case GLSLstd450Atan:
        return tp_ir_op2n(p, TP_IR_ATAN2, x[0], 1);
    case GLSLstd450Sinh:
        return hyperbolic(p, TP_IR_FSUB, x[0]);
    case GLSLstd450Cosh:
        return hyperbolic(p, TP_IR_FADD, x[0]);
    case GLSLstd450Tanh:
        return hyperbolic_tangent(p, x[0]);
    case GLSLstd450Asinh:
        return area(p, x[0], 1);
    case GLSLstd450Acosh:
        return area(p, x[0], -1);
    case GLSLstd450Atanh:
        return area_tangent(p, x[0]);
    case GLSLstd450Pow:
        return power(p, x[0], x[1]);
    case GLSLstd450Exp:
        return natural_exp(p, x[0]);
    case GLSLstd450Log:
        return natural_log(p, x[0]);
    case GLSLstd450InverseSqrt:
        return tp_ir_op2(p, TP_IR_FDIV, number(p, x[0], 1), tp_ir_op1(p, TP_IR_SQRT, x[0]));
    case GLSLstd450FClamp:
        return clamp(p, TP_IR_FMIN, TP_IR_FMAX, x);
    case GLSLstd450UClamp:
        return clamp(p, TP_IR_UMIN, TP_IR_UMAX, x);
    case GLSLstd450SClamp:
        return clamp(p, TP_IR_SMIN, TP_IR_SMAX, x);
    case GLSLstd450NMin:
        return numeric(p, TP_IR_FMIN, x[0], x[1]);
    case GLSLstd450NMax:
        return numeric(p, TP_IR_FMAX, x[0], x[1]);
    case GLSLstd450NClamp:
        return numeric(p, TP_IR_FMIN, numeric(p, TP_IR_FMAX, x[0], x[1]), x[2]);
    case GLSLstd450FMix:
        return mix(p, x);
    case GLSLstd450Step:
        return tp_ir_select(p, tp_ir_op2(p, TP_IR_FLT, x[1], x[0]), number(p, x[0], 0),
                            number(p, x[0], 1));
    case GLSLstd450SmoothStep:
        return smooth_step(p, x);
    case GLSLstd450Ldexp:
        return load_exponent(p, x[0], x[1]);
    case GLSLstd450FindILsb:
        return tp_ir_select(p, tp_ir_op2n(p, TP_IR_IEQ, x[0], 0), number(p, x[0], -1),
                            tp_ir_op1(p, TP_IR_TRAILING_ZEROS, x[0]));
    case GLSLstd450FindUMsb:
        return highest_bit(p, x[0]);
    case GLSLstd450FindSMsb:
        return highest_bit(p, tp_ir_op2(p, TP_IR_XOR, x[0], tp_ir_op2n(p, TP_IR_ASHR, x[0], -1)));
    default:
        return NULL;
    }
}

static void split_whole(struct tp_ir_program *p, tp_ir_ref x, tp_ir_ref *fraction, tp_ir_ref *whole)
{
    *whole = tp_ir_op1(p, TP_IR_TRUNCATE, x);
    tp_ir_ref rest = tp_ir_op1(p, TP_IR_FABS, tp_ir_op2(p, TP_IR_FSUB, x, *whole));
    *fraction = with_sign_of(
        p, x, tp_ir_select(p, tp_ir_op2(p, TP_IR_FEQ, x, *whole), number(p, x, 0), rest));
}

static void split_exponent(struct tp_ir_program *p, tp_ir_ref x, enum tp_ir_type exponent_type,
                           tp_ir_ref *significand, tp_ir_ref *exponent)
{
    struct float_layout layout = layout_of(x->type);
    tp_ir_ref magnitude = tp_ir_op1(p, TP_IR_FABS, x);
    tp_ir_ref is_denormal = tp_ir_op2n(p, TP_IR_FLT, magnitude, ldexp(1, 1 - layout.bias));
    tp_ir_ref scaled = tp_ir_op2n(p, TP_IR_FMUL, magnitude, ldexp(1, (int)layout.mantissa_bits));
    tp_ir_ref bits = tp_ir_as_integer(p, tp_ir_select(p, is_denormal, scaled, magnitude));

    tp_ir_ref bias =
        tp_ir_select(p, is_denormal, number(p, bits, layout.bias - 1.0 + layout.mantissa_bits),
                     number(p, bits, layout.bias - 1));
    tp_ir_ref power =
        tp_ir_op2(p, TP_IR_ISUB, tp_ir_op2n(p, TP_IR_LSHR, bits, layout.mantissa_bits), bias);
    tp_ir_ref mantissa = tp_ir_op2(p, TP_IR_AND, bits,
                                   tp_ir_const(p, bits->type, tp_low_bits(layout.mantissa_bits)));
    tp_ir_ref fraction = tp_ir_op2(p, TP_IR_OR, mantissa, tp_ir_as_integer(p, number(p, x, 0.5)));

    tp_ir_ref is_zero = tp_ir_op2n(p, TP_IR_FEQ, x, 0);
    *significand = tp_ir_select(p, is_zero, x, with_sign_of(p, x, fraction));
    *exponent = tp_ir_convert(p, TP_IR_SRESIZE, exponent_type,
                              tp_ir_select(p, is_zero, number(p, bits, 0), power));
}

/* Modf and Frexp, whose second result goes into a structure or through a pointer. */
static void split(struct tp_spv_translator *t, const uint32_t *w)
{
    const struct tp_spv_value *x = tp_spv_value(t, w[5]);
    const struct tp_spv_value *pointer = tp_spv_length(w) > 6 ? tp_spv_value(t, w[6]) : NULL;
    struct tp_spv_value *result = tp_spv_result(t, w);
    struct tp_spv_value *second =
        tp_spv_new_value(t, pointer ? pointer->type->element : result->type->members[1].type);

    for (uint32_t i = 0; i < x->type->part_count; i++) {
        if (w[4] == GLSLstd450Modf || w[4] == GLSLstd450ModfStruct)
            split_whole(t->p, x->parts[i], &result->parts[i], &second->parts[i]);
        else
            split_exponent(t->p, x->parts[i], second->type->scalar, &result->parts[i],
                           &second->parts[i]);
        if (!pointer)
            result->parts[x->type->part_count + i] = second->parts[i];
    }
    if (pointer)
        tp_spv_store(t, pointer, second);
}

bool tp_spv_glsl_componentwise(struct tp_spv_translator *t, const uint32_t *w)
{
    if (w[4] == GLSLstd450Modf || w[4] == GLSLstd450ModfStruct || w[4] == GLSLstd450Frexp ||
        w[4] == GLSLstd450FrexpStruct) {
        split(t, w);
        return true;
    }
    struct tp_spv_value *result = tp_spv_result(t, w);
    for (uint32_t i = 0; i < result->type->part_count; i++) {
        tp_ir_ref operands[3] = {tp_spv_part(t, w[5], i)};
        for (uint32_t j = 1; j < 3 && 5 + j < tp_spv_length(w); j++)
            operands[j] = tp_spv_part(t, w[5 + j], i);
        result->parts[i] = component(t->p, w[4], operands);
        if (!result->parts[i])
            return false;
    }
    return true;
}
