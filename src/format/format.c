#include "format/format.h"

#include <stddef.h>

enum {
    CORE_COUNT = VK_FORMAT_ASTC_12x12_SRGB_BLOCK + 1,
    FIRST_4444 = VK_FORMAT_A4R4G4B4_UNORM_PACK16,
};

#define FORMAT_INDEX(format)                                                               \
    ((uint32_t)(format) < CORE_COUNT        ? (uint32_t)(format)                           \
     : (uint32_t)(format) - FIRST_4444 < 2u ? (uint32_t)(format) - FIRST_4444 + CORE_COUNT \
                                            : 0)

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
