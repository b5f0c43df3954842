#include "jit/image/filter.h"

#include <math.h>

/* A byte in fixed point leaves the sign bit free for differences. */
enum {
    FIXED_SHIFT = 7,
    FIXED_BYTES = (0xff << 16 | 0xff) << FIXED_SHIFT
};

enum {
    FIXED_ONE = 255 << FIXED_SHIFT,
    REGISTER_B = 64
};

static bool filters_in_fixed_point(const struct tp_sampling *sampling)
{
    const struct tp_format *format = &sampling->view->format;
    for (uint32_t i = 0; i < 4; i++) {
        if (format->channels[i].bits != 0 && format->channels[i].bits != 8)
            return false;
    }
    bool looks_up_srgb = sampling->b->has_byte_permutes && sampling->b->lanes >= 16;
    return (format->numeric == TP_NUMERIC_UNORM ||
            (format->numeric == TP_NUMERIC_SRGB && looks_up_srgb)) &&
           !tp_sampling_is_cube(sampling) &&
           sampling->sampler.reduction == VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE &&
           !sampling->access->args[TP_ARG_DREF];
}

static LLVMValueRef as_halves(struct tp_builder *b, LLVMValueRef words)
{
    return LLVMBuildBitCast(b->ir, tp_splat(b, words), LLVMVectorType(b->i16, 2 * b->lanes), "");
}

/* Bytes 0 and 2 go to the first part, and bytes 1 and 3 to the second. */
static struct tp_blendable to_fixed_point(struct tp_builder *b, LLVMValueRef word)
{
    LLVMValueRef bytes = tp_i32(b, FIXED_BYTES);
    return (struct tp_blendable){
        .parts = {as_halves(b, tp_and(b, tp_shl(b, word, FIXED_SHIFT), bytes)),
                  as_halves(b, tp_and(b, tp_lshr(b, word, 8 - FIXED_SHIFT), bytes))},
        .is_fixed_point = true,
    };
}

/* Byte `which` of each sRGB value in linear fixed point, in four registers. */
static void srgb_table(struct tp_builder *b, uint32_t which, LLVMValueRef registers[4])
{
    LLVMValueRef bytes[256];
    for (uint32_t i = 0; i < 256; i++) {
        double encoded = i / 255.0;
        double linear = encoded <= 0.04045 ? encoded / 12.92 : pow((encoded + 0.055) / 1.055, 2.4);
        bytes[i] =
            LLVMConstInt(b->i8, (uint64_t)lround(linear * FIXED_ONE) >> (8 * which) & 0xff, false);
    }
    for (size_t i = 0; i < 4; i++)
        registers[i] = LLVMConstVector(&bytes[i * REGISTER_B], REGISTER_B);
}

static LLVMValueRef look_up_bytes(struct tp_builder *b, LLVMValueRef table[4], LLVMValueRef word)
{
    uint32_t count = b->lanes * 4 / REGISTER_B;
    LLVMValueRef all = LLVMBuildBitCast(b->ir, word, LLVMVectorType(b->i8, b->lanes * 4), "");
    LLVMValueRef parts[TP_MAX_LANES * 4 / REGISTER_B];
    for (uint32_t part = 0; part < count; part++) {
        LLVMValueRef bytes = tp_slice(b, all, part * REGISTER_B, REGISTER_B), halves[2];
        for (size_t i = 0; i < 2; i++)
            halves[i] = tp_intrinsic(b, "llvm.x86.avx512.vpermi2var.qi.512", NULL, 0,
                                     (LLVMValueRef[]){table[2 * i], bytes, table[2 * i + 1]}, 3);
        parts[part] = tp_select(b, tp_icmp(b, LLVMIntSLT, bytes, tp_int_like(bytes, 0)), halves[1],
                                halves[0]);
    }
    return as_halves(b, tp_concat(b, parts, count));
}

/* Decodes the colour of taps that are in fixed point. A table costs a third of the polynomial. */
static void decode_srgb(struct tp_builder *b, const struct tp_footprint *footprint,
                        struct tp_blendable *taps)
{
    LLVMValueRef low_table[4], high_table[4];
    srgb_table(b, 0, low_table);
    srgb_table(b, 1, high_table);
    int32_t keep_alpha[2 * TP_MAX_LANES];
    for (uint32_t i = 0; i < 2 * b->lanes; i++)
        keep_alpha[i] = (int32_t)(i + i % 2 * 2 * b->lanes);

    for (uint32_t tap = 0; tap < footprint->tap_count; tap++) {
        LLVMValueRef word = tp_splat(b, footprint->words[tap][0]);
        LLVMValueRef low = look_up_bytes(b, low_table, word),
                     high = look_up_bytes(b, high_table, word);
        LLVMValueRef odd = tp_or(b, tp_lshr(b, low, 8), tp_and(b, high, tp_int_like(high, 0xff00)));
        taps[tap].parts[0] = tp_or(b, tp_bit_field(b, low, 0, 8), tp_shl(b, high, 8));
        taps[tap].parts[1] = tp_shuffle(b, odd, taps[tap].parts[1], keep_alpha, 2 * b->lanes);
    }
}

/* x * y / 2^15, rounded, of vectors of i16. */
static LLVMValueRef multiply_fixed(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y)
{
    if (b->x86_vector_bits < 256) {
        LLVMValueRef product =
            tp_mul(b, tp_cast(b, LLVMSExt, x, b->i32), tp_cast(b, LLVMSExt, y, b->i32));
        return tp_resize(b, tp_ashr(b, tp_add(b, product, tp_i32(b, 1 << 14)), 15), b->i16);
    }

    uint32_t native = TP_MIN(b->x86_vector_bits / 16, 2 * b->lanes), count = 2 * b->lanes / native;
    LLVMValueRef parts[TP_MAX_LANES / 8];
    for (uint32_t i = 0; i < count; i++) {
        LLVMValueRef operands[] = {tp_slice(b, x, i * native, native),
                                   tp_slice(b, y, i * native, native)};
        parts[i] = tp_intrinsic(
            b, native == 32 ? "llvm.x86.avx512.pmul.hr.sw.512" : "llvm.x86.avx2.pmul.hr.sw", NULL,
            0, operands, 2);
    }
    return tp_concat(b, parts, count);
}

static LLVMValueRef blend_fixed(struct tp_builder *b, LLVMValueRef first, LLVMValueRef second,
                                LLVMValueRef weight)
{
    weight = tp_shl(b, weight, 15 - TP_WEIGHT_BITS);
    weight = as_halves(b, tp_or(b, weight, tp_shl(b, weight, 16)));
    return tp_add(b, first, multiply_fixed(b, tp_sub(b, second, first), weight));
}

static LLVMValueRef blend_floats(const struct tp_sampling *sampling, LLVMValueRef first,
                                 LLVMValueRef second, LLVMValueRef weight)
{
    struct tp_builder *b = sampling->b;
    LLVMValueRef share =
        tp_mul(b, tp_cast(b, LLVMSIToFP, weight, b->f32), tp_f32(b, 1.0 / TP_WEIGHT_ONE));
    enum tp_numeric numeric = sampling->view->format.numeric;
    LLVMValueRef blended;
    if (sampling->sampler.reduction == VK_SAMPLER_REDUCTION_MODE_MIN) {
        blended = tp_fmin(b, first, second);
    } else if (sampling->sampler.reduction == VK_SAMPLER_REDUCTION_MODE_MAX) {
        blended = tp_fmax(b, first, second);
    } else if (numeric == TP_NUMERIC_SFLOAT || numeric == TP_NUMERIC_UFLOAT) {
        /* This form keeps infinities, where a difference would make NaN. */
        blended = tp_mad(b, second, share, tp_mul(b, first, tp_sub(b, tp_f32(b, 1), share)));
    } else {
        return tp_mad(b, tp_sub(b, second, first), share, first);
    }
    return tp_select(b, tp_icmp(b, LLVMIntEQ, weight, tp_i32(b, 0)), first, blended);
}

struct tp_blendable tp_blend(const struct tp_sampling *sampling, struct tp_blendable first,
                             struct tp_blendable second, LLVMValueRef weight)
{
    for (uint32_t i = 0; i < 4; i++) {
        if (!first.parts[i])
            continue;
        first.parts[i] = first.is_fixed_point
                             ? blend_fixed(sampling->b, first.parts[i], second.parts[i], weight)
                             : blend_floats(sampling, first.parts[i], second.parts[i], weight);
    }
    return first;
}

static LLVMValueRef compare_depth(const struct tp_sampling *sampling, LLVMValueRef depth)
{
    static const LLVMRealPredicate predicates[] = {
        [VK_COMPARE_OP_NEVER] = LLVMRealPredicateFalse,
        [VK_COMPARE_OP_LESS] = LLVMRealOLT,
        [VK_COMPARE_OP_EQUAL] = LLVMRealOEQ,
        [VK_COMPARE_OP_LESS_OR_EQUAL] = LLVMRealOLE,
        [VK_COMPARE_OP_GREATER] = LLVMRealOGT,
        [VK_COMPARE_OP_NOT_EQUAL] = LLVMRealUNE,
        [VK_COMPARE_OP_GREATER_OR_EQUAL] = LLVMRealOGE,
        [VK_COMPARE_OP_ALWAYS] = LLVMRealPredicateTrue,
    };
    struct tp_builder *b = sampling->b;
    LLVMValueRef reference = sampling->access->args[TP_ARG_DREF];
    if (sampling->view->format.numeric == TP_NUMERIC_UNORM)
        reference = tp_fclamp(b, reference, 0, 1);
    return tp_select(b, tp_fcmp(b, predicates[sampling->sampler.compare_op], reference, depth),
                     tp_f32(b, 1), tp_f32(b, 0));
}

/* A tap beyond a cube's corner is the average of the three that meet there. */
static void average_corners(struct tp_builder *b, const LLVMValueRef is_corner[4],
                            struct tp_blendable taps[4])
{
    for (uint32_t i = 0; i < 4; i++) {
        if (!taps[0].parts[i])
            continue;
        LLVMValueRef sum = NULL;
        for (uint32_t tap = 0; tap < 4; tap++) {
            LLVMValueRef term = tp_select(b, is_corner[tap], tp_f32(b, 0), taps[tap].parts[i]);
            sum = sum ? tp_add(b, sum, term) : term;
        }
        LLVMValueRef average = tp_mul(b, sum, tp_f32(b, 1.0 / 3));
        for (uint32_t tap = 0; tap < 4; tap++)
            taps[tap].parts[i] = tp_select(b, is_corner[tap], average, taps[tap].parts[i]);
    }
}

void tp_footprint_channels(const struct tp_sampling *sampling, const struct tp_footprint *footprint,
                           struct tp_blendable *taps)
{
    const struct tp_format *format = &sampling->view->format;
    bool is_integer = tp_format_is_integer(format);
    for (uint32_t tap = 0; tap < footprint->tap_count; tap++) {
        LLVMValueRef color[4];
        tp_unpack_texel(sampling->b, format, footprint->words[tap], color);
        taps[tap] = (struct tp_blendable){0};
        if (sampling->access->args[TP_ARG_DREF] && !is_integer) {
            taps[tap].parts[0] = compare_depth(sampling, color[0]);
            continue;
        }
        for (uint32_t i = 0; i < 4; i++)
            taps[tap].parts[i] = format->channels[i].bits ? color[i] : NULL;
    }
    if (footprint->is_corner[0] && !is_integer &&
        sampling->sampler.reduction == VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE)
        average_corners(sampling->b, footprint->is_corner, taps);
}

struct tp_blendable tp_filter_footprint(const struct tp_sampling *sampling,
                                        const struct tp_footprint *footprint)
{
    struct tp_blendable taps[8] = {0};
    if (filters_in_fixed_point(sampling)) {
        for (uint32_t tap = 0; tap < footprint->tap_count; tap++)
            taps[tap] = to_fixed_point(sampling->b, footprint->words[tap][0]);
        if (sampling->view->format.numeric == TP_NUMERIC_SRGB)
            decode_srgb(sampling->b, footprint, taps);
    } else {
        tp_footprint_channels(sampling, footprint, taps);
    }

    const LLVMValueRef *weight = footprint->weights;
    for (size_t count = footprint->tap_count / 2; count; count /= 2, weight++) {
        for (size_t i = 0; i < count; i++)
            taps[i] = tp_blend(sampling, taps[2 * i], taps[2 * i + 1], *weight);
    }
    return taps[0];
}

void tp_blendable_to_color(const struct tp_sampling *sampling, struct tp_blendable value,
                           LLVMValueRef color[4])
{
    struct tp_builder *b = sampling->b;
    const struct tp_format *format = &sampling->view->format;
    LLVMValueRef zero = tp_i32(b, 0);
    tp_unpack_texel(b, format, (LLVMValueRef[]){zero, zero, zero, zero}, color);

    for (uint32_t i = 0; i < 4; i++) {
        if (value.is_fixed_point && format->channels[i].bits) {
            uint32_t byte = format->channels[i].shift / 8;
            LLVMValueRef pair =
                LLVMBuildBitCast(b->ir, value.parts[byte & 1], tp_vector_type(b, b->i32), "");
            LLVMValueRef fixed = tp_bit_field(b, pair, byte / 2 * 16, 16);
            color[i] = tp_mul(b, tp_cast(b, LLVMSIToFP, fixed, b->f32), tp_f32(b, 1.0 / FIXED_ONE));
        } else if (!value.is_fixed_point && value.parts[i]) {
            color[i] = value.parts[i];
        }
    }
}
