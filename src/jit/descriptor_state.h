/* The `state` words of descriptors, unpacked. */
#pragma once

#include <stdint.h>

union tp_view_state {
    struct {
        uint32_t format : 8;     /* tp_format_index; zero in a null descriptor */
        uint32_t swizzle : 12;   /* a VkComponentSwizzle other than IDENTITY in each 3 bits */
        uint32_t has_levels : 1; /* more than one */
        uint32_t is_multisampled : 1;

        /* For a YCbCr format, whose `swizzle` is the conversion's. */
        uint32_t ycbcr_model : 3; /* VkSamplerYcbcrModelConversion */
        uint32_t is_narrow_range : 1;
        uint32_t is_chroma_linear : 1;
        uint32_t cosited_axes : 2;
    };
    uint32_t word;
};

union tp_sampler_state {
    struct {
        uint32_t mag_linear : 1, min_linear : 1, mipmap_linear : 1;
        uint32_t first_level_only : 1; /* maxLod allows no other, nor minification */
        uint32_t anisotropic : 1;
        uint32_t unnormalized : 1;
        uint32_t address_modes : 9; /* a VkSamplerAddressMode in each 3 bits */
        uint32_t reduction : 2;     /* VkSamplerReductionMode */
        uint32_t compare_op : 3;    /* VkCompareOp */
    };
    uint32_t word;
};

/* One member of `swizzle` or `address_modes`. */
static inline uint32_t tp_state_member(uint32_t members, uint32_t index)
{
    return members >> (3 * index) & 7;
}
