#include "jit/image/ycbcr.h"

#include "jit/image/sample.h"

/* The channels that hold them. */
enum {
    CR,
    LUMA,
    CB
};

static struct tp_view open_part(const struct tp_view *view, uint32_t index)
{
    struct tp_builder *b = view->b;
    VkFormat format = view->format.ycbcr->parts[index];
    struct tp_view part = {
        .b = b,
        .state.format = tp_format_index(format),
        .format = *tp_format_get(format),
        .descriptor = tp_offset(b, TP_VIEW_FIELD(b, ptr, view->descriptor, parts),
                                tp_i32(b, index * (int64_t)sizeof(struct tp_view_descriptor))),
    };
    for (uint32_t i = 0; i < 4; i++)
        part.state.swizzle |= (VK_COMPONENT_SWIZZLE_R + i) << (3 * i);
    return part;
}

/* From a coordinate among luma samples to one among half as many chroma samples. */
static LLVMValueRef subsample(const struct tp_view *view, uint32_t axis, LLVMValueRef coordinate,
                              bool unnormalized)
{
    struct tp_builder *b = view->b;
    if (view->state.cosited_axes >> axis & 1) {
        LLVMValueRef size[3], half_texel = tp_f32(b, 0.5);
        tp_level_size(b, view->descriptor, NULL, size);
        if (!unnormalized)
            half_texel = tp_fdiv(b, half_texel, tp_cast(b, LLVMSIToFP, size[axis], b->f32));
        coordinate = tp_add(b, coordinate, half_texel);
    }
    return unnormalized ? tp_mul(b, coordinate, tp_f32(b, 0.5)) : coordinate;
}

static void sample_part(const struct tp_view *view, uint32_t index, struct tp_image_access access,
                        union tp_sampler_state sampler, LLVMValueRef color[4])
{
    for (uint32_t axis = 0; index && axis < tp_dim_axes(access.op.dim) && axis < 2; axis++) {
        if (!view->format.ycbcr->chroma_shifts[axis])
            continue;
        LLVMValueRef *coordinate = &access.args[TP_ARG_COORD + axis];
        *coordinate = subsample(view, axis, *coordinate, sampler.unnormalized);
        sampler.min_linear = sampler.mag_linear = view->state.is_chroma_linear;
    }
    struct tp_view part = open_part(view, index);
    access.image = part.descriptor;
    tp_emit_sampled(&part, &access, sampler, color);
}

/* To luma from 0 to 1, and chroma from -0.5 to 0.5. */
static void expand_range(const struct tp_view *view, LLVMValueRef color[4])
{
    struct tp_builder *b = view->b;
    uint32_t bits = tp_format_get(view->format.ycbcr->parts[0])->channels[0].bits;
    double largest = (double)tp_low_bits(bits), step = (largest + 1) / 256;
    for (uint32_t i = 0; i < 3; i++) {
        double zero = i == LUMA ? 0 : 128 * step, span = largest;
        if (view->state.is_narrow_range) {
            zero = (i == LUMA ? 16 : 128) * step;
            span = (i == LUMA ? 219 : 224) * step;
        }
        color[i] = tp_mad(b, color[i], tp_f32(b, largest / span), tp_f32(b, -zero / span));
    }
}

static void convert_to_rgb(struct tp_builder *b, VkSamplerYcbcrModelConversion model,
                           LLVMValueRef color[4])
{
    /* The shares of red and blue in luma. */
    static const double shares[][2] = {
        [VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709] = {0.2126, 0.0722},
        [VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601] = {0.299, 0.114},
        [VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_2020] = {0.2627, 0.0593},
    };
    if (model >= TP_ARRAY_SIZE(shares) || shares[model][0] == 0)
        return;
    double red = shares[model][0], blue = shares[model][1], green = 1 - red - blue;
    LLVMValueRef cr = color[CR], luma = color[LUMA], cb = color[CB];
    color[0] = tp_mad(b, cr, tp_f32(b, 2 - 2 * red), luma);
    color[1] = tp_mad(b, cr, tp_f32(b, (2 * red - 2) * red / green),
                      tp_mad(b, cb, tp_f32(b, (2 * blue - 2) * blue / green), luma));
    color[2] = tp_mad(b, cb, tp_f32(b, 2 - 2 * blue), luma);
}

void tp_emit_ycbcr(const struct tp_view *view, const struct tp_image_access *access,
                   union tp_sampler_state sampler, LLVMValueRef results[4])
{
    if (access->op.kind == TP_IMAGE_QUERY_LOD)
        sample_part(view, 0, *access, sampler, results);
    if (access->op.kind != TP_IMAGE_SAMPLE)
        return;

    const struct tp_ycbcr_format *format = view->format.ycbcr;
    LLVMValueRef parts[TP_MAX_YCBCR_PARTS][4], color[4];
    for (uint32_t i = 0; i < format->part_count; i++)
        sample_part(view, i, *access, sampler, parts[i]);
    for (uint32_t i = 0; i < 4; i++)
        color[i] = parts[format->sources[i].part][format->sources[i].channel];

    tp_view_swizzle(view, color, results);
    if (view->state.ycbcr_model != VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY) {
        expand_range(view, results);
        convert_to_rgb(view->b, view->state.ycbcr_model, results);
    }
}
