#include "format/format.h"

#include <stddef.h>

enum {
    CORE_COUNT = VK_FORMAT_ASTC_12x12_SRGB_BLOCK + 1,

    /* The ranges of extension formats: where each starts, and the index at which it ends. */
    FIRST_4444 = VK_FORMAT_A4R4G4B4_UNORM_PACK16,
    END_4444 = CORE_COUNT + 2,
    FIRST_YCBCR = VK_FORMAT_G8B8G8R8_422_UNORM,
    END_YCBCR = END_4444 + 34,
    FIRST_2PLANE_444 = VK_FORMAT_G8_B8R8_2PLANE_444_UNORM,
    END_2PLANE_444 = END_YCBCR + 4,
    FIRST_ASTC_HDR = VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK,
    END_ASTC_HDR = END_2PLANE_444 + 14,
};
_Static_assert((int)END_ASTC_HDR <= (int)TP_FORMAT_COUNT, "every format has an index");

/* Zero outside the range. */
#define INDEX_IN(format, first, start, end) \
    ((uint32_t)(format) - (first) < (end) - (start) ? (uint32_t)(format) - (first) + (start) : 0)
#define FORMAT_INDEX(format)                                                                   \
    (INDEX_IN(format, 0, 0, CORE_COUNT) + INDEX_IN(format, FIRST_4444, CORE_COUNT, END_4444) + \
     INDEX_IN(format, FIRST_YCBCR, END_4444, END_YCBCR) +                                      \
     INDEX_IN(format, FIRST_2PLANE_444, END_YCBCR, END_2PLANE_444) +                           \
     INDEX_IN(format, FIRST_ASTC_HDR, END_2PLANE_444, END_ASTC_HDR))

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
