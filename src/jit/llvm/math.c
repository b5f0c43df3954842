/* The polynomials are minimax fits, in forms that are exact at the special points. */
#include "jit/llvm/math.h"

#include "util/bits.h"

#include <float.h>
#include <math.h>

#define POLYNOMIAL(b, x, coefficients) \
    tp_polynomial(b, x, coefficients, TP_ARRAY_SIZE(coefficients))

enum {
    MANTISSA_BITS = 23,
    EXPONENT_BIAS = 127,
    HALF_EXPONENT_BIAS = 15
};

LLVMValueRef tp_polynomial(struct tp_builder *b, LLVMValueRef x, const double *coefficients,
                           uint32_t count)
{
    LLVMValueRef sum = tp_f32(b, coefficients[count - 1]);
    for (uint32_t i = count - 1; i-- > 0;)
        sum = tp_mad(b, sum, x, tp_f32(b, coefficients[i]));
    return sum;
}

static LLVMValueRef clamp_keeping_nan(struct tp_builder *b, LLVMValueRef x, double low, double high)
{
    return tp_fmin(b, tp_f32(b, high), tp_fmax(b, tp_f32(b, low), x));
}

/* Returns x - k * pi for the nearest integer k, and sets `sign` to a sign bit if k is odd. */
static LLVMValueRef reduce_angle(struct tp_builder *b, LLVMValueRef x, LLVMValueRef *sign)
{
    /* Adding this leaves an integer in the low bits of the mantissa. */
    LLVMValueRef rounder = tp_f32(b, 0x1.8p23);
    LLVMValueRef biased = tp_mad(b, x, tp_f32(b, M_1_PI), rounder);
    LLVMValueRef k = tp_sub(b, biased, rounder);
    *sign = tp_shl(b, tp_bitcast(b, biased, b->i32), 31);

    /* Without fusing, only a short first part multiplies exactly. */
    double pi_high = b->has_fma ? (float)M_PI : 3.140625;
    x = tp_mad(b, k, tp_f32(b, -pi_high), x);
    x = tp_mad(b, k, tp_f32(b, pi_high - M_PI), x);
    /* Angles too large to reduce still give a result in [-1, 1]. */
    return clamp_keeping_nan(b, x, -1.6, 1.6);
}

static LLVMValueRef flip_sign(struct tp_builder *b, LLVMValueRef x, LLVMValueRef sign)
{
    return tp_bitcast(b, tp_xor(b, tp_bitcast(b, x, b->i32), sign), b->f32);
}

LLVMValueRef tp_sin(struct tp_builder *b, LLVMValueRef x)
{
    static const double of_square[] = {1, -0.166666571, 0.00833301729, -0.000198066152,
                                       2.60005483e-06};
    LLVMValueRef sign;
    x = reduce_angle(b, x, &sign);
    LLVMValueRef sine = tp_mul(b, x, POLYNOMIAL(b, tp_mul(b, x, x), of_square));
    /* Rounding can overshoot, and sqrt(1 - sin^2) must not become NaN. */
    return flip_sign(b, clamp_keeping_nan(b, sine, -1, 1), sign);
}

LLVMValueRef tp_cos(struct tp_builder *b, LLVMValueRef x)
{
    static const double of_square[] = {1, -0.499999323, 0.0416639895, -0.00138559272,
                                       2.31943867e-05};
    LLVMValueRef sign;
    x = reduce_angle(b, x, &sign);
    return flip_sign(b, POLYNOMIAL(b, tp_mul(b, x, x), of_square), sign);
}

LLVMValueRef tp_atan2(struct tp_builder *b, LLVMValueRef y, LLVMValueRef x)
{
    static const double of_square[] = {
        1, -0.333105508, 0.196343761, -0.123000931, 0.0593492613, -0.0141928801};
    LLVMValueRef across = tp_intrinsic1(b, "llvm.fabs", x);
    LLVMValueRef up = tp_intrinsic1(b, "llvm.fabs", y);
    LLVMValueRef is_steep = tp_fcmp(b, LLVMRealOGT, up, across);
    LLVMValueRef smaller = tp_select(b, is_steep, across, up);
    LLVMValueRef larger = tp_select(b, is_steep, up, across);
    LLVMValueRef ratio = tp_fdiv(b, smaller, tp_fmax(b, tp_f32(b, FLT_MIN), larger));

    LLVMValueRef angle = tp_mul(b, ratio, POLYNOMIAL(b, tp_mul(b, ratio, ratio), of_square));
    angle = tp_select(b, is_steep, tp_sub(b, tp_f32(b, M_PI_2), angle), angle);
    angle = tp_select(b, tp_fcmp(b, LLVMRealOLT, x, tp_f32(b, 0)),
                      tp_sub(b, tp_f32(b, M_PI), angle), angle);
    return tp_intrinsic2(b, "llvm.copysign", angle, y);
}

/* sqrt(1 - x^2), without cancellation near 1. */
static LLVMValueRef other_side(struct tp_builder *b, LLVMValueRef x)
{
    LLVMValueRef one = tp_f32(b, 1);
    return tp_intrinsic1(b, "llvm.sqrt", tp_mul(b, tp_sub(b, one, x), tp_add(b, one, x)));
}

LLVMValueRef tp_asin(struct tp_builder *b, LLVMValueRef x)
{
    return tp_atan2(b, x, other_side(b, x));
}

LLVMValueRef tp_acos(struct tp_builder *b, LLVMValueRef x)
{
    return tp_atan2(b, other_side(b, x), x);
}

LLVMValueRef tp_exp2(struct tp_builder *b, LLVMValueRef x)
{
    static const double of_fraction[] = {
        1, 0.693151312, 0.24016445, 0.0557999132, 0.00901703015, 0.00186713015};
    /* The ends are the exponents of zero and of infinity. */
    x = clamp_keeping_nan(b, x, -EXPONENT_BIAS, EXPONENT_BIAS + 1);
    LLVMValueRef whole = tp_intrinsic1(b, "llvm.floor", x);
    LLVMValueRef exponent = tp_add(b, whole, tp_f32(b, 0x1p23 + EXPONENT_BIAS));
    LLVMValueRef scale = tp_shl(b, tp_bitcast(b, exponent, b->i32), MANTISSA_BITS);
    return tp_mul(b, POLYNOMIAL(b, tp_sub(b, x, whole), of_fraction), tp_bitcast(b, scale, b->f32));
}

LLVMValueRef tp_log2(struct tp_builder *b, LLVMValueRef x)
{
    static const double of_excess[] = {1.44269487,  -0.721356725, 0.480934822, -0.360098,
                                       0.286783372, -0.250030131, 0.236471515, -0.145413936};
    /* Splits x into 2^exponent and a mantissa between sqrt(1/2) and sqrt(2). */
    LLVMValueRef root_half = tp_bitcast(b, tp_f32(b, M_SQRT1_2), b->i32);
    LLVMValueRef bits = tp_sub(b, tp_bitcast(b, x, b->i32), root_half);
    LLVMValueRef exponent = tp_cast(b, LLVMSIToFP, tp_ashr(b, bits, MANTISSA_BITS), b->f32);
    LLVMValueRef mantissa = tp_add(b, tp_bit_field(b, bits, 0, MANTISSA_BITS), root_half);
    LLVMValueRef excess = tp_sub(b, tp_bitcast(b, mantissa, b->f32), tp_f32(b, 1));
    LLVMValueRef result = tp_mad(b, excess, POLYNOMIAL(b, excess, of_excess), exponent);

    /* Denormals count as zero. */
    result =
        tp_select(b, tp_fcmp(b, LLVMRealOLT, x, tp_f32(b, FLT_MIN)), tp_f32(b, -INFINITY), result);
    result = tp_select(b, tp_fcmp(b, LLVMRealOLT, x, tp_f32(b, 0)), tp_f32(b, NAN), result);
    return tp_select(b, tp_fcmp(b, LLVMRealOLT, x, tp_f32(b, INFINITY)), result, x);
}

LLVMValueRef tp_pow(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y)
{
    return tp_exp2(b, tp_mul(b, y, tp_log2(b, x)));
}

/* Elsewhere LLVM would call a library function for each lane. */
static bool converts_halves(const struct tp_builder *b)
{
    return b->x86_vector_bits != 128;
}

LLVMValueRef tp_half_to_float(struct tp_builder *b, LLVMValueRef bits)
{
    if (converts_halves(b))
        return tp_cast(b, LLVMFPExt, tp_bitcast(b, tp_resize(b, bits, b->i16), b->f16), b->f32);

    LLVMValueRef magnitude = tp_bit_field(b, bits, 0, 15);
    LLVMValueRef normal = tp_add(b, tp_shl(b, magnitude, MANTISSA_BITS - 10),
                                 tp_i32(b, (EXPONENT_BIAS - HALF_EXPONENT_BIAS) << MANTISSA_BITS));
    normal = tp_select(b, tp_icmp(b, LLVMIntSGE, magnitude, tp_i32(b, 0x7c00)),
                       tp_or(b, normal, tp_i32(b, 0xff << MANTISSA_BITS)), normal);
    LLVMValueRef denormal =
        tp_mul(b, tp_cast(b, LLVMSIToFP, magnitude, b->f32), tp_f32(b, 0x1p-24));
    LLVMValueRef value = tp_select(b, tp_icmp(b, LLVMIntSLT, magnitude, tp_i32(b, 0x400)), denormal,
                                   tp_bitcast(b, normal, b->f32));
    return flip_sign(b, value, tp_shl(b, tp_lshr(b, bits, 15), 31));
}

LLVMValueRef tp_float_to_minifloat(struct tp_builder *b, LLVMValueRef x, uint32_t mantissa_bits)
{
    uint32_t dropped = MANTISSA_BITS - mantissa_bits;
    int32_t infinity = 0x1f << mantissa_bits;
    LLVMValueRef bits = tp_bitcast(b, x, b->i32);

    int32_t rebias = -((EXPONENT_BIAS - HALF_EXPONENT_BIAS) << MANTISSA_BITS);
    LLVMValueRef to_even =
        tp_add(b, tp_bit_field(b, bits, dropped, 1), tp_i32(b, rebias + (1 << (dropped - 1)) - 1));
    LLVMValueRef normal = tp_intrinsic2(
        b, "llvm.smin", tp_ashr(b, tp_add(b, bits, to_even), dropped), tp_i32(b, infinity));

    /* The last place of this number is that of the denormals, so adding it rounds to them. */
    LLVMValueRef rounder = tp_f32(b, ldexp(1, (int)dropped + 1 - HALF_EXPONENT_BIAS));
    LLVMValueRef denormal =
        tp_sub(b, tp_bitcast(b, tp_add(b, x, rounder), b->i32), tp_bitcast(b, rounder, b->i32));

    LLVMValueRef result =
        tp_select(b, tp_fcmp(b, LLVMRealOLT, x, tp_f32(b, 0x1p-14)), denormal, normal);
    return tp_select(b, tp_fcmp(b, LLVMRealUNO, x, x),
                     tp_i32(b, infinity | 1 << (mantissa_bits - 1)), result);
}

LLVMValueRef tp_float_to_half(struct tp_builder *b, LLVMValueRef x)
{
    if (converts_halves(b))
        return tp_resize(b, tp_bitcast(b, tp_cast(b, LLVMFPTrunc, x, b->f16), b->i16), b->i32);

    LLVMValueRef sign = tp_shl(b, tp_lshr(b, tp_bitcast(b, x, b->i32), 31), 15);
    return tp_or(b, tp_float_to_minifloat(b, tp_intrinsic1(b, "llvm.fabs", x), 10), sign);
}
