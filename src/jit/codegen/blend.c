/* From a shader's colour to an attachment's texel: blending, logic operations and the write mask.
 */
#include "jit/codegen/fragment.h"

enum {
    ALPHA = 3
};

struct colors {
    LLVMValueRef source[4], second_source[4], destination[4], constant[4];
};

/* NULL stands for zero, which unlike a product hides infinities. */
static LLVMValueRef weight_of(struct tp_builder *b, const struct colors *c, VkBlendFactor factor,
                              uint32_t channel)
{
    LLVMValueRef one = tp_f32(b, 1);
    if (factor == VK_BLEND_FACTOR_ZERO)
        return NULL;
    if (factor == VK_BLEND_FACTOR_ONE ||
        (factor == VK_BLEND_FACTOR_SRC_ALPHA_SATURATE && channel == ALPHA))
        return one;
    if (factor == VK_BLEND_FACTOR_SRC_ALPHA_SATURATE)
        return tp_fmin(b, c->source[ALPHA], tp_sub(b, one, c->destination[ALPHA]));

    /* The other factors come in pairs, x and then one minus x, in this order. */
    const LLVMValueRef weights[] = {
        c->source[channel],        c->destination[channel], c->source[ALPHA],
        c->destination[ALPHA],     c->constant[channel],    c->constant[ALPHA],
        c->second_source[channel], c->second_source[ALPHA],
    };
    uint32_t number =
        factor - VK_BLEND_FACTOR_SRC_COLOR - (factor > VK_BLEND_FACTOR_SRC_ALPHA_SATURATE);
    LLVMValueRef weight = weights[number / 2 % TP_ARRAY_SIZE(weights)];
    return number % 2 ? tp_sub(b, one, weight) : weight;
}

static LLVMValueRef blend_channel(struct tp_builder *b, const struct tp_blend *blend,
                                  const struct colors *c, uint32_t channel)
{
    VkBlendOp op = channel == ALPHA ? blend->alpha_op : blend->color_op;
    if (op == VK_BLEND_OP_MIN)
        return tp_fmin(b, c->source[channel], c->destination[channel]);
    if (op == VK_BLEND_OP_MAX)
        return tp_fmax(b, c->source[channel], c->destination[channel]);

    LLVMValueRef source =
        op == VK_BLEND_OP_REVERSE_SUBTRACT ? tp_neg(b, c->source[channel]) : c->source[channel];
    LLVMValueRef destination =
        op == VK_BLEND_OP_SUBTRACT ? tp_neg(b, c->destination[channel]) : c->destination[channel];
    LLVMValueRef source_weight =
        weight_of(b, c, channel == ALPHA ? blend->src_alpha : blend->src_color, channel);
    LLVMValueRef destination_weight =
        weight_of(b, c, channel == ALPHA ? blend->dst_alpha : blend->dst_color, channel);
    LLVMValueRef kept =
        destination_weight ? tp_mul(b, destination, destination_weight) : tp_f32(b, -0.0);
    return source_weight ? tp_mad(b, source, source_weight, kept) : tp_add(b, kept, tp_f32(b, 0));
}

static LLVMValueRef clamp_to_format(struct tp_builder *b, const struct tp_format *format,
                                    LLVMValueRef value)
{
    if (format->numeric == TP_NUMERIC_SFLOAT || format->numeric == TP_NUMERIC_UFLOAT)
        return value;
    return tp_fclamp(b, value, format->numeric == TP_NUMERIC_SNORM ? -1 : 0, 1);
}

static void blend_color(struct tp_fragment *f, const struct tp_blend *blend,
                        const struct tp_format *format, const LLVMValueRef *old,
                        LLVMValueRef color[4])
{
    struct tp_builder *b = &f->e.b;
    struct colors c;
    tp_unpack_texel(b, format, old, c.destination);
    for (uint32_t i = 0; i < 4; i++) {
        c.source[i] = clamp_to_format(b, format, color[i]);
        c.second_source[i] = clamp_to_format(
            b, format, tp_emit_output(&f->e, TP_SLOT_SECOND_COLOR, i, tp_f32(b, 0)));
        c.constant[i] = clamp_to_format(b, format, TP_FRAGMENT_ELEMENT(f, f32, blend_constants, i));
    }
    if (f->key->alpha_to_one)
        c.second_source[ALPHA] = tp_f32(b, 1);
    for (uint32_t i = 0; i < 4; i++)
        color[i] = blend_channel(b, blend, &c, i);
}

/* A VkLogicOp is its own truth table: bit 0 for source and destination both set, bit 1 for the
 * source alone, bit 2 for the destination alone, bit 3 for neither. */
static LLVMValueRef apply_logic_op(struct tp_builder *b, VkLogicOp op, LLVMValueRef source,
                                   LLVMValueRef destination)
{
    LLVMValueRef result = tp_i32(b, 0);
    TP_FOR_EACH_BIT (row, op & 15u)
        result = tp_or(b, result,
                       tp_and(b, row & 2 ? tp_not(b, source) : source,
                              row & 1 ? tp_not(b, destination) : destination));
    return result;
}

/* The bits of a texel's word that the write mask protects. */
static uint32_t kept_bits(const struct tp_format *format, uint32_t write_mask, uint32_t word)
{
    uint64_t kept = 0;
    TP_FOR_EACH_BIT (channel, ~write_mask & 15) {
        struct tp_channel field = format->channels[channel];
        if (field.shift / 32u == word)
            kept |= tp_low_bits(field.bits) << field.shift % 32;
    }
    return (uint32_t)kept;
}

static bool weighs_by_destination(VkBlendFactor factor)
{
    return factor == VK_BLEND_FACTOR_DST_COLOR || factor == VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR ||
           factor == VK_BLEND_FACTOR_DST_ALPHA || factor == VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA;
}

/* The lanes whose blended colour surely depends on the old one, or NULL. An opaque fragment hides
 * it, so drawing with ordinary transparency over undefined pixels can be right. */
static LLVMValueRef lanes_that_need_destination(struct tp_builder *b, const struct tp_blend *blend,
                                                LLVMValueRef alpha)
{
    if (blend->color_op >= VK_BLEND_OP_MIN || blend->dst_color == VK_BLEND_FACTOR_ONE ||
        weighs_by_destination(blend->src_color) || weighs_by_destination(blend->dst_color))
        return tp_bool(b, true);
    if (blend->dst_color == VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA)
        return tp_fcmp(b, LLVMRealOLT, alpha, tp_f32(b, 0.999));
    if (blend->dst_color == VK_BLEND_FACTOR_SRC_ALPHA)
        return tp_fcmp(b, LLVMRealOGT, alpha, tp_f32(b, 0.001));
    return blend->dst_color == VK_BLEND_FACTOR_SRC_COLOR ? tp_bool(b, true) : NULL;
}

void tp_write_color(struct tp_fragment *f, uint32_t attachment, const struct tp_sample *sample)
{
    struct tp_builder *b = &f->e.b;
    const struct tp_fragment_key *key = f->key;
    const struct tp_format *format = tp_format_get(key->color_formats[attachment]);
    const struct tp_blend *blend = &key->blends[attachment];
    bool is_integer = tp_format_is_integer(format);
    bool has_logic_op =
        key->logic_op_enable &&
        (is_integer || format->numeric == TP_NUMERIC_UNORM || format->numeric == TP_NUMERIC_SNORM);
    bool blends = blend->enable && !key->logic_op_enable && !is_integer;

    LLVMValueRef color[4];
    for (uint32_t i = 0; i < 4; i++)
        color[i] = tp_emit_output(&f->e, key->color_locations[attachment], i,
                                  is_integer ? tp_i32(b, i == ALPHA) : tp_f32(b, i == ALPHA));
    if (key->alpha_to_one && !is_integer)
        color[ALPHA] = tp_f32(b, 1);

    struct tp_target_texels target = {format, TP_FRAGMENT_ELEMENT(f, ptr, colors, attachment),
                                      sample->index};
    if (tp_is_observed(b))
        tp_probe_target(f, attachment, sample,
                        blends ? lanes_that_need_destination(b, blend, color[ALPHA]) : NULL,
                        tp_bool(b, true));
    LLVMValueRef old[4] = {0};
    LLVMValueRef words[4];
    if (blends || has_logic_op || blend->write_mask != 15)
        tp_load_quads(f, target, old);
    if (blends)
        blend_color(f, blend, format, old, color);
    tp_pack_texel(b, format, color, words);

    for (uint32_t i = 0; i < tp_texel_words(format); i++) {
        uint32_t kept = kept_bits(format, blend->write_mask, i);
        if (has_logic_op)
            words[i] = apply_logic_op(b, key->logic_op, words[i], old[i]);
        if (kept)
            words[i] =
                tp_or(b, tp_and(b, words[i], tp_i32(b, ~kept)), tp_and(b, old[i], tp_i32(b, kept)));
    }
    tp_store_quads(f, target, words, sample->covered);
}
