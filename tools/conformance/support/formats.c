#include "formats.h"

#include <string.h>

#define COLOR VK_IMAGE_ASPECT_COLOR_BIT
#define DEPTH VK_IMAGE_ASPECT_DEPTH_BIT
#define STENCIL VK_IMAGE_ASPECT_STENCIL_BIT

const struct format formats[] = {
    {"rgba8", VK_FORMAT_R8G8B8A8_UNORM, COLOR, UNORM, 4, 8, 255, false},
    {"bgra8", VK_FORMAT_B8G8R8A8_UNORM, COLOR, UNORM, 4, 8, 255, true},
    {"r8", VK_FORMAT_R8_UNORM, COLOR, UNORM, 1, 8, 255, false},
    {"rgb10a2", VK_FORMAT_A2B10G10R10_UNORM_PACK32, COLOR, UNORM, 3, 10, 1023, false},
    {"rg16", VK_FORMAT_R16G16_UNORM, COLOR, UNORM, 2, 16, 255, false},
    {"rgba16f", VK_FORMAT_R16G16B16A16_SFLOAT, COLOR, SFLOAT, 4, 16, 1, false},
    {"r32f", VK_FORMAT_R32_SFLOAT, COLOR, SFLOAT, 1, 32, 1, false},
    {"rgba32f", VK_FORMAT_R32G32B32A32_SFLOAT, COLOR, SFLOAT, 4, 32, 1, false},
    {"rgba8ui", VK_FORMAT_R8G8B8A8_UINT, COLOR, UINT, 4, 8, 1, false},
    {"r32ui", VK_FORMAT_R32_UINT, COLOR, UINT, 1, 32, 1, false},
    {"rgba16i", VK_FORMAT_R16G16B16A16_SINT, COLOR, SINT, 4, 16, 1, false},
    {"r32i", VK_FORMAT_R32_SINT, COLOR, SINT, 1, 32, 1, false},
    {"d16", VK_FORMAT_D16_UNORM, DEPTH, UNORM, 1, 16, 255, false},
    {"d32", VK_FORMAT_D32_SFLOAT, DEPTH, SFLOAT, 1, 32, 255, false},
    {"d24s8", VK_FORMAT_D24_UNORM_S8_UINT, DEPTH, UNORM, 1, 24, 255, false},
    {"d32s8", VK_FORMAT_D32_SFLOAT_S8_UINT, DEPTH, SFLOAT, 1, 32, 255, false},
    {"s8", VK_FORMAT_S8_UINT, STENCIL, UINT, 1, 8, 1, false},
    {"d24s8", VK_FORMAT_D24_UNORM_S8_UINT, STENCIL, UINT, 1, 8, 1, false},
    {"d32s8", VK_FORMAT_D32_SFLOAT_S8_UINT, STENCIL, UINT, 1, 8, 1, false},
};
const size_t format_count = KIT_COUNT(formats);

const struct format *format_find(VkFormat format, VkImageAspectFlags aspect)
{
    for (size_t i = 0; i < format_count; i++) {
        if (formats[i].vk == format && formats[i].aspect == aspect)
            return &formats[i];
    }
    return NULL;
}

VkFormatFeatureFlags2 format_features(const struct kit *kit, VkFormat format)
{
    VkFormatProperties3 features = {.sType = VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_3};
    vkGetPhysicalDeviceFormatProperties2(
        kit->physical_device, format,
        &(VkFormatProperties2){VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_2, .pNext = &features});
    return features.optimalTilingFeatures;
}

static uint32_t all_ones(const struct format *format)
{
    return UINT32_MAX >> (32 - format->bits);
}

/* Halves are exact, positive and normal, or zero. */
static uint32_t encode_channel(const struct format *format, float code)
{
    const float value = code / format->scale;
    uint32_t bits;
    memcpy(&bits, &value, sizeof(bits));
    switch (format->numeric) {
    case UNORM:
        return (uint32_t)((double)code / format->scale * all_ones(format) + 0.5);
    case SFLOAT:
        return format->bits == 32 || bits == 0 ? bits : (bits >> 13) - ((127 - 15) << 10);
    default:
        return (uint32_t)(int32_t)code & all_ones(format);
    }
}

static float decode_channel(const struct format *format, uint32_t bits)
{
    float single;
    memcpy(&single, &bits, sizeof(single));
    switch (format->numeric) {
    case UNORM:
        return (float)((double)bits * format->scale / all_ones(format));
    case SFLOAT:
        return (format->bits == 32 ? single : kit_half_to_float(bits)) * format->scale;
    case UINT:
        return (float)bits;
    default:
        return bits >> (format->bits - 1) ? -(float)(all_ones(format) - bits) - 1 : (float)bits;
    }
}

static uint32_t first_bit(const struct format *format, uint32_t channel)
{
    return (format->blue_first && channel < 3 ? 2 - channel : channel) * format->bits;
}

/* Channels are moved as little-endian words, none of which straddles four bytes. */
void *format_encode(struct kit *kit, const struct format *format, const struct picture *picture)
{
    const size_t count = (size_t)picture->width * picture->height * picture->layers;
    const size_t size_B = kit_texel_size_B(format->vk, format->aspect);
    uint8_t *texels = kit_alloc(kit, count * size_B);
    for (size_t i = 0; i < count; i++) {
        uint32_t words[4] = {0};
        for (uint32_t c = 0; c < format->channels; c++) {
            const uint32_t bit = first_bit(format, c);
            words[bit / 32] |= encode_channel(format, picture->codes[i * 4 + c]) << bit % 32;
        }
        memcpy(&texels[i * size_B], words, size_B);
    }
    return texels;
}

void format_decode(const struct format *format, const void *texels, struct picture *picture)
{
    const size_t count = (size_t)picture->width * picture->height * picture->layers;
    const size_t size_B = kit_texel_size_B(format->vk, format->aspect);
    for (size_t i = 0; i < count; i++) {
        uint32_t words[4] = {0};
        memcpy(words, (const uint8_t *)texels + i * size_B, size_B);
        for (uint32_t c = 0; c < format->channels; c++) {
            const uint32_t bit = first_bit(format, c);
            picture->codes[i * 4 + c] =
                decode_channel(format, words[bit / 32] >> bit % 32 & all_ones(format));
        }
    }
}
