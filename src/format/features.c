/* What each format can be used for. All of it follows from the format's layout. */
#include "format/format.h"

#include "util/bits.h"

#define FEATURE(name) VK_FORMAT_FEATURE_2_##name##_BIT

#define SAMPLED \
    (FEATURE(SAMPLED_IMAGE) | FEATURE(BLIT_SRC) | FEATURE(TRANSFER_SRC) | FEATURE(TRANSFER_DST))
#define FILTERED (FEATURE(SAMPLED_IMAGE_FILTER_LINEAR) | FEATURE(SAMPLED_IMAGE_FILTER_MINMAX))
#define PROCESSED                                        \
    (VK_FORMAT_FEATURE_2_WEIGHT_SAMPLED_IMAGE_BIT_QCOM | \
     VK_FORMAT_FEATURE_2_BLOCK_MATCHING_BIT_QCOM |       \
     VK_FORMAT_FEATURE_2_BOX_FILTER_SAMPLED_BIT_QCOM)
#define WITHOUT_FORMAT \
    (FEATURE(STORAGE_READ_WITHOUT_FORMAT) | FEATURE(STORAGE_WRITE_WITHOUT_FORMAT))

static bool is_scaled(const struct tp_format *format)
{
    return format->numeric == TP_NUMERIC_USCALED || format->numeric == TP_NUMERIC_SSCALED;
}

static bool has_shared_exponent(const struct tp_format *format)
{
    return format->vk == VK_FORMAT_E5B9G9R9_UFLOAT_PACK32;
}

static bool has_atomics(const struct tp_format *format)
{
    return format->vk == VK_FORMAT_R32_UINT || format->vk == VK_FORMAT_R32_SINT ||
           format->vk == VK_FORMAT_R32_SFLOAT;
}

static bool is_storable(const struct tp_format *format)
{
    return tp_is_power_of_two(format->block_B) && !is_scaled(format) &&
           !has_shared_exponent(format);
}

static VkFormatFeatureFlags2 depth_stencil_features(const struct tp_format *format)
{
    /* Storage use lets a shader read them as tile attachments (rule A2). */
    VkFormatFeatureFlags2 features = SAMPLED | FEATURE(BLIT_DST) |
                                     FEATURE(DEPTH_STENCIL_ATTACHMENT) | FEATURE(STORAGE_IMAGE) |
                                     FEATURE(STORAGE_READ_WITHOUT_FORMAT);
    if (format->aspects & VK_IMAGE_ASPECT_DEPTH_BIT)
        features |= FILTERED | FEATURE(SAMPLED_IMAGE_DEPTH_COMPARISON);
    return features;
}

static VkFormatFeatureFlags2 color_features(const struct tp_format *format)
{
    if (is_scaled(format))
        return 0;

    VkFormatFeatureFlags2 features = SAMPLED | FEATURE(BLIT_DST);
    if (!tp_format_is_integer(format))
        features |= FILTERED | PROCESSED;
    if (!tp_format_is_integer(format) && !format->channels[1].bits)
        features |=
            FEATURE(SAMPLED_IMAGE_DEPTH_COMPARISON) | VK_FORMAT_FEATURE_2_WEIGHT_IMAGE_BIT_QCOM;
    if (!is_storable(format))
        return features;

    features |= FEATURE(COLOR_ATTACHMENT) | FEATURE(STORAGE_IMAGE) | WITHOUT_FORMAT;
    if (!tp_format_is_integer(format))
        features |= FEATURE(COLOR_ATTACHMENT_BLEND);
    if (has_atomics(format))
        features |= FEATURE(STORAGE_IMAGE_ATOMIC);
    return features;
}

static VkFormatFeatureFlags2 ycbcr_features(const struct tp_format *format)
{
    return FEATURE(SAMPLED_IMAGE) | FEATURE(TRANSFER_SRC) | FEATURE(TRANSFER_DST) |
           FEATURE(SAMPLED_IMAGE_FILTER_LINEAR) | FEATURE(MIDPOINT_CHROMA_SAMPLES) |
           FEATURE(COSITED_CHROMA_SAMPLES) | FEATURE(SAMPLED_IMAGE_YCBCR_CONVERSION_LINEAR_FILTER) |
           FEATURE(SAMPLED_IMAGE_YCBCR_CONVERSION_SEPARATE_RECONSTRUCTION_FILTER) |
           (tp_format_is_planar(format) ? FEATURE(DISJOINT) : 0);
}

VkFormatFeatureFlags2 tp_format_image_features(VkFormat format)
{
    const struct tp_format *info = tp_format_get(format);
    if (!info)
        return 0;
    if (info->ycbcr)
        return ycbcr_features(info);
    if (info->compression)
        return SAMPLED | FILTERED | PROCESSED;
    return info->aspects == VK_IMAGE_ASPECT_COLOR_BIT ? color_features(info)
                                                      : depth_stencil_features(info);
}

VkFormatFeatureFlags2 tp_format_buffer_features(VkFormat format)
{
    const struct tp_format *info = tp_format_get(format);
    if (!info || info->compression || info->ycbcr || info->aspects != VK_IMAGE_ASPECT_COLOR_BIT ||
        info->numeric == TP_NUMERIC_SRGB || has_shared_exponent(info))
        return 0;

    VkFormatFeatureFlags2 features = FEATURE(VERTEX_BUFFER);
    if (!is_scaled(info))
        features |= FEATURE(UNIFORM_TEXEL_BUFFER);
    if (is_storable(info))
        features |= FEATURE(STORAGE_TEXEL_BUFFER) | WITHOUT_FORMAT;
    if (has_atomics(info))
        features |= FEATURE(STORAGE_TEXEL_BUFFER_ATOMIC);
    return features;
}
