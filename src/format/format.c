#include "format/format.h"

#include <stddef.h>

enum {
    CORE_COUNT = VK_FORMAT_ASTC_12x12_SRGB_BLOCK + 1,
    FIRST_4444 = VK_FORMAT_A4R4G4B4_UNORM_PACK16,
    COUNT_4444 = 2,
    FIRST_2PLANE_444 = VK_FORMAT_G8_B8R8_2PLANE_444_UNORM,
    COUNT_2PLANE_444 = 4,
    FIRST_YCBCR = VK_FORMAT_G8B8G8R8_422_UNORM,
    COUNT_YCBCR = VK_FORMAT_G16_B16_R16_3PLANE_444_UNORM - FIRST_YCBCR + 1,
};

/* Each range of extension formats follows the one before it. */
#define IN_RANGE(format, range, first_index, otherwise)       \
    ((uint32_t)(format) - FIRST_##range < COUNT_##range       \
         ? (uint32_t)(format) - FIRST_##range + (first_index) \
         : (otherwise))
#define FORMAT_INDEX(format)                                         \
    ((uint32_t)(format) < CORE_COUNT                                 \
         ? (uint32_t)(format)                                        \
         : IN_RANGE(                                                 \
               format, 4444, CORE_COUNT,                             \
               IN_RANGE(format, 2PLANE_444, CORE_COUNT + COUNT_4444, \
                        IN_RANGE(format, YCBCR, CORE_COUNT + COUNT_4444 + COUNT_2PLANE_444, 0))))

static const struct tp_format formats[TP_FORMAT_COUNT] = {
#include "format/format_table.h"
};

const struct tp_format *tp_format_at(uint32_t index)
{
    return formats[index].name ? &formats[index] : NULL;
}

uint32_t tp_format_index(VkFormat format)
{
    uint32_t index = FORMAT_INDEX(format);
    return tp_format_at(index) ? index : 0;
}

const struct tp_format *tp_format_get(VkFormat format)
{
    return tp_format_at(tp_format_index(format));
}

VkFormat tp_format_of_aspect(VkFormat format, VkImageAspectFlagBits aspect)
{
    bool is_stencil = aspect == VK_IMAGE_ASPECT_STENCIL_BIT;
    switch (format) {
    case VK_FORMAT_D16_UNORM_S8_UINT:
        return is_stencil ? VK_FORMAT_S8_UINT : VK_FORMAT_D16_UNORM;
    case VK_FORMAT_D24_UNORM_S8_UINT:
        return is_stencil ? VK_FORMAT_S8_UINT : VK_FORMAT_X8_D24_UNORM_PACK32;
    case VK_FORMAT_D32_SFLOAT_S8_UINT:
        return is_stencil ? VK_FORMAT_S8_UINT : VK_FORMAT_D32_SFLOAT;
    default:
        return format;
    }
}
