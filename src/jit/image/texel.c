#include "jit/image/texel.h"

#include "jit/llvm/math.h"
#include "util/bits.h"

#include <math.h>

enum {
    ALPHA = 3
};

/* VK_FORMAT_E5B9G9R9_UFLOAT_PACK32 */
enum {
    SHARED_EXPONENT_SHIFT = 27,
    SHARED_EXPONENT_BIAS = 15,
    SHARED_MANTISSA_BITS = 9
};

static enum tp_numeric channel_numeric(const struct tp_format *format, uint32_t channel)
{
    return format->numeric == TP_NUMERIC_SRGB && channel == ALPHA ? TP_NUMERIC_UNORM
                                                                  : format->numeric;
}

static bool is_signed(enum tp_numeric numeric)
{
    return numeric == TP_NUMERIC_SNORM || numeric == TP_NUMERIC_SSCALED ||
           numeric == TP_NUMERIC_SINT;
}

static double largest(uint32_t bits)
{
    return (double)tp_low_bits(bits);
}

static LLVMValueRef power_of_two(struct tp_builder *b, LLVMValueRef exponent, int32_t added)
{
    return tp_bitcast(b, tp_shl(b, tp_add(b, exponent, tp_i32(b, added + 127)), 23), b->f32);
}

/* From 0 to 255. The fit is within 0.003 of a step, and exact at both ends. */
static LLVMValueRef decode_srgb(struct tp_builder *b, LLVMValueRef encoded)
{
    static const double slope[] = {0.999119236,  0.96492323,  0.463519288,
                                   -0.293482424, 0.216097852, -0.0763524284};
    double scaled[TP_ARRAY_SIZE(slope)];
    for (uint32_t i = 0; i < TP_ARRAY_SIZE(slope); i++)
        scaled[i] = slope[i] / pow(255, i + 1);

    LLVMValueRef curve = tp_mad(b, tp_polynomial(b, encoded, scaled, TP_ARRAY_SIZE(scaled)),
                                tp_sub(b, encoded, tp_f32(b, 255)), tp_f32(b, 1));
    return tp_select(b, tp_fcmp(b, LLVMRealOLE, encoded, tp_f32(b, 0.04045 * 255)),
                     tp_mul(b, encoded, tp_f32(b, 1 / (12.92 * 255))), curve);
}

/* To 0 to 255, within 0.04 of a step. */
static LLVMValueRef encode_srgb(struct tp_builder *b, LLVMValueRef linear)
{
    static const double of_root[] = {-10.7691436, 401.694002, -484.365968, 994.100693,
                                     -1275.8047,  871.762483, -241.655364};
    LLVMValueRef curve =
        tp_polynomial(b, tp_intrinsic1(b, "llvm.sqrt", linear), of_root, TP_ARRAY_SIZE(of_root));
    return tp_select(b, tp_fcmp(b, LLVMRealOLE, linear, tp_f32(b, 0.0031308)),
                     tp_mul(b, linear, tp_f32(b, 12.92 * 255)), curve);
}

static LLVMValueRef normalise(struct tp_builder *b, LLVMValueRef value, uint32_t bits)
{
    /* Wide channels may be depths, which are compared exactly, so they get a true division. */
    float divisor = (float)largest(bits), reciprocal = 1 / divisor;
    float top = divisor * reciprocal;
    if (bits > 10 || top != 1)
        return tp_fdiv(b, value, tp_f32(b, divisor));
    return tp_mul(b, value, tp_f32(b, reciprocal));
}

static LLVMValueRef unpack_channel(struct tp_builder *b, enum tp_numeric numeric,
                                   struct tp_channel channel, const LLVMValueRef *words)
{
    LLVMValueRef word = words[channel.shift / 32];
    uint32_t shift = channel.shift % 32, bits = channel.bits;
    LLVMValueRef field = is_signed(numeric)
                             ? tp_ashr(b, tp_shl(b, word, 32 - shift - bits), 32 - bits)
                             : tp_bit_field(b, word, shift, bits);
    switch (numeric) {
    case TP_NUMERIC_UNORM:
        return normalise(b, tp_cast(b, LLVMSIToFP, field, b->f32), bits);
    case TP_NUMERIC_SNORM:
        return tp_fmax(b, normalise(b, tp_cast(b, LLVMSIToFP, field, b->f32), bits - 1),
                       tp_f32(b, -1));
    case TP_NUMERIC_SRGB:
        return decode_srgb(b, tp_cast(b, LLVMSIToFP, field, b->f32));
    case TP_NUMERIC_USCALED:
    case TP_NUMERIC_SSCALED:
        return tp_cast(b, LLVMSIToFP, field, b->f32);
    case TP_NUMERIC_UFLOAT:
        return tp_half_to_float(b, tp_shl(b, field, bits < 15 ? 15 - bits : 0));
    case TP_NUMERIC_SFLOAT:
        return bits == 16 ? tp_half_to_float(b, field) : tp_bitcast(b, field, b->f32);
    default:
        return field;
    }
}

void tp_unpack_texel(struct tp_builder *b, const struct tp_format *format,
                     const LLVMValueRef *words, LLVMValueRef color[4])
{
    for (uint32_t i = 0; i < 4; i++) {
        struct tp_channel channel = format->channels[i];
        if (!channel.bits) {
            color[i] = tp_format_is_integer(format) ? tp_i32(b, i == ALPHA) : tp_f32(b, i == ALPHA);
        } else if (format->vk == VK_FORMAT_E5B9G9R9_UFLOAT_PACK32) {
            LLVMValueRef scale = power_of_two(b, tp_lshr(b, words[0], SHARED_EXPONENT_SHIFT),
                                              -SHARED_EXPONENT_BIAS - SHARED_MANTISSA_BITS);
            color[i] = tp_mul(b, unpack_channel(b, TP_NUMERIC_USCALED, channel, words), scale);
        } else {
            color[i] = unpack_channel(b, channel_numeric(format, i), channel, words);
        }
    }
}

/* The integer nearest to x * scale in the low 22 bits, and rubbish in the top 10. */
static LLVMValueRef round_scaled(struct tp_builder *b, LLVMValueRef x, double scale)
{
    LLVMValueRef rounder = tp_f32(b, 0x1.8p23);
    LLVMValueRef sum = scale == 1 ? tp_add(b, x, rounder) : tp_mad(b, x, tp_f32(b, scale), rounder);
    return tp_bitcast(b, sum, b->i32);
}

static LLVMValueRef pack_unsigned_float(struct tp_builder *b, LLVMValueRef x, uint32_t bits)
{
    /* Finite values stay finite, negative ones become zero, and NaN stays. */
    uint32_t mantissa_bits = bits - 5;
    LLVMValueRef top = tp_f32(b, 65536 - ldexp(1, 15 - (int)mantissa_bits));
    LLVMValueRef clamped = tp_fmin(b, top, tp_fmax(b, tp_f32(b, 0), x));
    x = tp_select(b, tp_fcmp(b, LLVMRealOEQ, x, tp_f32(b, INFINITY)), x, clamped);
    return tp_float_to_minifloat(b, tp_intrinsic1(b, "llvm.fabs", x), mantissa_bits);
}

/* Bits above the channel's are left as they come. */
static LLVMValueRef pack_channel(struct tp_builder *b, enum tp_numeric numeric, uint32_t bits,
                                 LLVMValueRef x)
{
    int64_t top = (int64_t)tp_low_bits(is_signed(numeric) ? bits - 1 : bits);
    switch (numeric) {
    case TP_NUMERIC_UNORM:
        x = tp_fclamp(b, x, 0, 1);
        return bits > 16 ? tp_round_to_int(b, tp_mul(b, x, tp_f32(b, largest(bits))))
                         : round_scaled(b, x, largest(bits));
    case TP_NUMERIC_SNORM:
        return round_scaled(b, tp_fclamp(b, x, -1, 1), largest(bits - 1));
    case TP_NUMERIC_SRGB:
        return round_scaled(b, encode_srgb(b, tp_fclamp(b, x, 0, 1)), 1);
    case TP_NUMERIC_USCALED:
        return round_scaled(b, tp_fclamp(b, x, 0, (double)top), 1);
    case TP_NUMERIC_SSCALED:
        return round_scaled(b, tp_fclamp(b, x, (double)(-top - 1), (double)top), 1);
    case TP_NUMERIC_UINT:
        return tp_intrinsic2(b, "llvm.umin", x, tp_i32(b, top));
    case TP_NUMERIC_SINT:
        return tp_iclamp(b, x, tp_i32(b, -top - 1), tp_i32(b, top));
    case TP_NUMERIC_UFLOAT:
        return bits == 16 ? tp_float_to_half(b, x) : pack_unsigned_float(b, x, bits);
    default:
        return bits == 16 ? tp_float_to_half(b, x) : tp_bitcast(b, x, b->i32);
    }
}

static LLVMValueRef round_half_up(struct tp_builder *b, LLVMValueRef x, LLVMValueRef exponent)
{
    LLVMValueRef scale =
        power_of_two(b, tp_neg(b, exponent), SHARED_EXPONENT_BIAS + SHARED_MANTISSA_BITS);
    return tp_cast(b, LLVMFPToSI, tp_mad(b, x, scale, tp_f32(b, 0.5)), b->i32);
}

/* "RGB to Shared Exponent Conversion" in the specification. */
static LLVMValueRef pack_shared_exponent(struct tp_builder *b, const LLVMValueRef color[4])
{
    LLVMValueRef clamped[3];
    for (uint32_t i = 0; i < 3; i++)
        clamped[i] = tp_fclamp(b, color[i], 0, 65408);
    LLVMValueRef brightest = tp_fmax(b, tp_fmax(b, clamped[0], clamped[1]), clamped[2]);

    LLVMValueRef exponent = tp_add(b, tp_lshr(b, tp_bitcast(b, brightest, b->i32), 23),
                                   tp_i32(b, SHARED_EXPONENT_BIAS + 1 - 127));
    exponent = tp_intrinsic2(b, "llvm.smax", exponent, tp_i32(b, 0));
    exponent = tp_add(b, exponent,
                      tp_lshr(b, round_half_up(b, brightest, exponent), SHARED_MANTISSA_BITS));

    LLVMValueRef word = tp_shl(b, exponent, SHARED_EXPONENT_SHIFT);
    for (uint32_t i = 0; i < 3; i++)
        word = tp_or(b, word,
                     tp_shl(b, round_half_up(b, clamped[i], exponent), i * SHARED_MANTISSA_BITS));
    return word;
}

void tp_pack_texel(struct tp_builder *b, const struct tp_format *format,
                   const LLVMValueRef color[4], LLVMValueRef *words)
{
    if (format->vk == VK_FORMAT_E5B9G9R9_UFLOAT_PACK32) {
        words[0] = pack_shared_exponent(b, color);
        return;
    }

    for (uint32_t i = 0; i < tp_texel_words(format); i++)
        words[i] = tp_i32(b, 0);
    for (uint32_t i = 0; i < 4; i++) {
        struct tp_channel channel = format->channels[i];
        if (!channel.bits)
            continue;
        enum tp_numeric numeric = channel_numeric(format, i);
        uint32_t shift = channel.shift % 32;
        LLVMValueRef field = pack_channel(b, numeric, channel.bits, color[i]);
        /* A shift by 10 clears what rounding leaves above an unsigned value. */
        if (is_signed(numeric) || shift < 10)
            field = tp_bit_field(b, field, 0, channel.bits);
        words[channel.shift / 32] = tp_or(b, words[channel.shift / 32], tp_shl(b, field, shift));
    }
}
