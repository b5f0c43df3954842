/* Descriptors as shaders read them: plain memory, copied freely. All zeros is a null descriptor,
 * which reads zeros and drops writes. */
#pragma once

#include "format/image_layout.h"

struct tp_buffer_descriptor {
    uint8_t *address;
    uint64_t size_B;
};

/* The shape of the filter in a weight image of VK_QCOM_image_processing. */
struct tp_weight_filter {
    uint8_t center[2], size[2];
    uint8_t axis_phases; /* the square root of the number of phases */
    uint8_t is_separable;
    uint8_t unused[2];
};

struct tp_view_descriptor {
    /* All that image code is specialised by (format, swizzle, ...), packed. */
    uint32_t state;
    uint32_t width, height, depth; /* of the view's first level; a texel buffer has a width */
    uint32_t level_count, first_layer, layer_count, sample_count;
    uint8_t *memory;                      /* the start of the image, or of the texel buffer */
    const struct tp_level_layout *levels; /* from the view's first level; owned by the image */
    /* Equal for views of the same image, level and first layer, whatever their aspects. It is how
     * a descriptor is matched with an attachment. */
    const void *subresource;
    union {
        struct tp_weight_filter weight_filter;
        const struct tp_view_descriptor *parts; /* of a YCbCr format; owned by the view */
    };
    struct tp_shadow *shadow; /* as in struct tp_image_layout */
};

struct tp_sampler_descriptor {
    uint32_t state; /* filters, address modes, ..., packed */
    float lod_bias, min_lod, max_lod, max_anisotropy;
    VkClearColorValue border;
};

/* Every descriptor type that names a view, a sampler or both has this layout. */
struct tp_image_descriptor {
    struct tp_view_descriptor view;
    struct tp_sampler_descriptor sampler;
    bool is_in_feedback_layout; /* for the checker */
};

struct tp_view_params {
    const struct tp_image_layout *layout; /* outlives the descriptor's use */
    uint8_t *memory;
    VkImageViewType type;
    VkFormat format;
    VkComponentMapping swizzle;
    VkImageSubresourceRange range; /* no VK_REMAINING_*; depth wins when it has both aspects */
    /* For a weight image; zeros otherwise. */
    VkOffset2D filter_center;
    VkExtent2D filter_size;
    uint32_t filter_phases;
};

/* A view's conversion equals its sampler's, so only the view describes it. */
struct tp_ycbcr_conversion {
    VkSamplerYcbcrModelConversion model;
    VkSamplerYcbcrRange range;
    VkComponentMapping swizzle;
    VkChromaLocation chroma_offsets[2];
    VkFilter chroma_filter;
};

struct tp_sampler_params {
    VkFilter mag_filter, min_filter;
    VkSamplerMipmapMode mipmap_mode;
    VkSamplerAddressMode address_modes[3];
    VkSamplerReductionMode reduction;
    bool compare, unnormalized;
    VkCompareOp compare_op;
    float lod_bias, min_lod, max_lod;
    float max_anisotropy; /* 1 when disabled */
    VkClearColorValue border;
    uint32_t flags; /* VkSamplerCreateFlags */
};

struct tp_view_descriptor tp_describe_image_view(const struct tp_view_params *params);
/* `parts` are views in the format's parts, which this completes. They outlive the result's use. */
struct tp_view_descriptor tp_describe_ycbcr_view(VkFormat format,
                                                 const struct tp_ycbcr_conversion *conversion,
                                                 struct tp_view_descriptor *parts);
struct tp_view_descriptor tp_describe_texel_buffer(uint8_t *address, uint64_t size_B,
                                                   VkFormat format);
struct tp_sampler_descriptor tp_describe_sampler(const struct tp_sampler_params *params);
