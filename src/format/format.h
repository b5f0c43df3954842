/* What the driver knows of each format. Constant data. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

enum tp_numeric {
    TP_NUMERIC_UNORM,
    TP_NUMERIC_SNORM,
    TP_NUMERIC_USCALED,
    TP_NUMERIC_SSCALED,
    TP_NUMERIC_UINT,
    TP_NUMERIC_SINT,
    TP_NUMERIC_UFLOAT,
    TP_NUMERIC_SFLOAT,
    TP_NUMERIC_SRGB, /* alpha is UNORM */
};

enum tp_compression {
    TP_COMPRESSION_NONE,
    TP_COMPRESSION_BC,
    TP_COMPRESSION_ETC2, /* and EAC */
    TP_COMPRESSION_ASTC,
};

/* A bit field of a little-endian texel; `bits` is zero where the format lacks the channel. */
struct tp_channel {
    uint8_t shift, bits;
};

enum {
    TP_MAX_YCBCR_PARTS = 3
};

/* A format that is sampled through a YCbCr conversion, as ordinary formats: one part for each
 * plane. A packed 4:2:2 format is read twice: as single texels for luma, and as pairs for chroma.
 */
struct tp_ycbcr_format {
    bool is_planar;
    uint8_t chroma_shifts[2]; /* from the size of the first part to that of the others */
    uint8_t part_count;
    VkFormat parts[TP_MAX_YCBCR_PARTS];
    struct {
        uint8_t part, channel;
    } sources[4]; /* of R, G, B and A */
};

struct tp_format {
    VkFormat vk;
    const char *name;
    uint8_t block_B, block_width, block_height;
    enum tp_numeric numeric;
    struct tp_channel channels[4]; /* R, G, B, A; depth or stencil is R */
    VkImageAspectFlags aspects;
    enum tp_compression compression;
    VkFormat decoded; /* itself, or what a compressed one, which has no channels, decodes to */
    const struct tp_ycbcr_format *ycbcr; /* optional */
};

/* NULL for a format that the driver does not support. */
const struct tp_format *tp_format_get(VkFormat format);

/* Formats numbered densely, below TP_FORMAT_COUNT. Zero, and NULL, stand for an unsupported one. */
enum {
    TP_FORMAT_COUNT = 256
};
uint32_t tp_format_index(VkFormat format);
const struct tp_format *tp_format_at(uint32_t index);

/* Depth and stencil are stored apart. This gives the single-aspect format of one of them
 * (D16_UNORM, X8_D24_UNORM_PACK32, D32_SFLOAT or S8_UINT), and a colour format itself. */
VkFormat tp_format_of_aspect(VkFormat format, VkImageAspectFlagBits aspect);

/* As a colour of that format. */
static inline VkClearColorValue tp_clear_value_of_aspect(const VkClearValue *value,
                                                         VkImageAspectFlagBits aspect)
{
    if (aspect == VK_IMAGE_ASPECT_DEPTH_BIT)
        return (VkClearColorValue){.float32 = {value->depthStencil.depth}};
    if (aspect == VK_IMAGE_ASPECT_STENCIL_BIT)
        return (VkClearColorValue){.uint32 = {value->depthStencil.stencil & UINT8_MAX}};
    return value->color;
}

/* What works with a format, whatever the tiling; zero when it is unsupported. */
VkFormatFeatureFlags2 tp_format_image_features(VkFormat format);
VkFormatFeatureFlags2 tp_format_buffer_features(VkFormat format);

static inline bool tp_format_is_integer(const struct tp_format *format)
{
    return format->numeric == TP_NUMERIC_UINT || format->numeric == TP_NUMERIC_SINT;
}

static inline bool tp_format_is_planar(const struct tp_format *format)
{
    return format->ycbcr && format->ycbcr->is_planar;
}
