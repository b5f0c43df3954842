#include "jit/descriptor.h"

#include "jit/descriptor_state.h"
#include "util/bits.h"

#include <math.h>

static uint32_t pack_swizzle(VkComponentMapping mapping)
{
    const VkComponentSwizzle sources[] = {mapping.r, mapping.g, mapping.b, mapping.a};
    uint32_t packed = 0;
    for (uint32_t i = 0; i < 4; i++) {
        bool is_identity = sources[i] == VK_COMPONENT_SWIZZLE_IDENTITY;
        packed |= (is_identity ? VK_COMPONENT_SWIZZLE_R + i : sources[i]) << (3 * i);
    }
    return packed;
}

static struct tp_weight_filter describe_weight_filter(const struct tp_view_params *params)
{
    return (struct tp_weight_filter){
        .center = {(uint8_t)params->filter_center.x, (uint8_t)params->filter_center.y},
        .size = {(uint8_t)params->filter_size.width, (uint8_t)params->filter_size.height},
        .axis_phases = (uint8_t)sqrt(params->filter_phases),
        .is_separable = params->layout->type == VK_IMAGE_TYPE_1D,
    };
}

struct tp_view_descriptor tp_describe_image_view(const struct tp_view_params *params)
{
    const struct tp_image_layout *layout = params->layout;
    const VkImageSubresourceRange *range = &params->range;
    VkImageAspectFlagBits aspect = range->aspectMask == VK_IMAGE_ASPECT_STENCIL_BIT
                                       ? VK_IMAGE_ASPECT_STENCIL_BIT
                                       : VK_IMAGE_ASPECT_DEPTH_BIT;
    const struct tp_plane_layout *plane = tp_image_layout_plane(layout, aspect);

    union tp_view_state state = {.word = 0};
    state.format = tp_format_index(tp_format_of_aspect(params->format, aspect));
    state.swizzle = pack_swizzle(params->swizzle);
    state.has_levels = range->levelCount > 1;
    state.is_multisampled = layout->sample_count > 1;
    if (!state.format)
        return (struct tp_view_descriptor){0};

    VkExtent3D extent = tp_image_layout_level_extent(layout, range->baseMipLevel);
    if (!tp_format_at(state.format)->compression) {
        /* An uncompressed view of a compressed image has a texel for each block. */
        const struct tp_format *stored = tp_format_get(plane->format);
        extent.width = (uint32_t)tp_div_round_up(extent.width, stored->block_width);
        extent.height = (uint32_t)tp_div_round_up(extent.height, stored->block_height);
    }

    struct tp_surface first_plane =
        tp_image_layout_surface(layout, params->memory, VK_IMAGE_ASPECT_DEPTH_BIT,
                                range->baseMipLevel, range->baseArrayLayer);
    return (struct tp_view_descriptor){
        .state = state.word,
        .width = extent.width,
        .height = extent.height,
        .depth = params->type == VK_IMAGE_VIEW_TYPE_3D ? extent.depth : 1,
        .level_count = range->levelCount,
        .first_layer = range->baseArrayLayer,
        .layer_count = range->layerCount,
        .sample_count = layout->sample_count,
        .memory = params->memory,
        .levels = &plane->levels[range->baseMipLevel],
        .subresource = first_plane.texels,
        .weight_filter = describe_weight_filter(params),
        .shadow = layout->shadow,
    };
}

struct tp_view_descriptor tp_describe_ycbcr_view(VkFormat format,
                                                 const struct tp_ycbcr_conversion *conversion,
                                                 struct tp_view_descriptor *parts)
{
    /* A packed format's parts were both described with a texel for each pair. */
    parts[0].width *= tp_format_get(format)->block_width;

    union tp_view_state state = {.word = 0};
    state.format = tp_format_index(format);
    state.swizzle = pack_swizzle(conversion->swizzle);
    state.ycbcr_model = conversion->model;
    state.is_narrow_range = conversion->range == VK_SAMPLER_YCBCR_RANGE_ITU_NARROW;
    state.is_chroma_linear = conversion->chroma_filter == VK_FILTER_LINEAR;
    /* A nearest filter may take all chroma to be at midpoints, which keeps it with its luma. */
    for (uint32_t axis = 0; axis < 2 && state.is_chroma_linear; axis++)
        state.cosited_axes |= (conversion->chroma_offsets[axis] == VK_CHROMA_LOCATION_COSITED_EVEN)
                              << axis;

    struct tp_view_descriptor whole = parts[0];
    whole.state = state.word;
    whole.parts = parts;
    return whole;
}

struct tp_view_descriptor tp_describe_texel_buffer(uint8_t *address, uint64_t size_B,
                                                   VkFormat format)
{
    /* So that a shader which takes it for an image stays inside it. */
    static const struct tp_level_layout one_row;

    union tp_view_state state = {.word = 0};
    state.format = tp_format_index(format);
    state.swizzle = pack_swizzle((VkComponentMapping){0});
    if (!state.format)
        return (struct tp_view_descriptor){0};

    return (struct tp_view_descriptor){
        .state = state.word,
        .width = (uint32_t)(TP_MIN(size_B, TP_MAX_RESOURCE_B - 1) / tp_format_get(format)->block_B),
        .height = 1,
        .depth = 1,
        .level_count = 1,
        .layer_count = 1,
        .sample_count = 1,
        .memory = address,
        .levels = &one_row,
    };
}

struct tp_sampler_descriptor tp_describe_sampler(const struct tp_sampler_params *params)
{
    union tp_sampler_state state = {.word = 0};
    state.first_level_only = params->max_lod <= 0 || params->unnormalized;
    state.mag_linear = params->mag_filter == VK_FILTER_LINEAR;
    state.min_linear = params->min_filter == VK_FILTER_LINEAR;
    state.mipmap_linear = params->mipmap_mode == VK_SAMPLER_MIPMAP_MODE_LINEAR;
    state.anisotropic = params->max_anisotropy > 1 && (state.min_linear || state.mag_linear);
    state.unnormalized = params->unnormalized;
    for (uint32_t i = 0; i < 3; i++)
        state.address_modes |= params->address_modes[i] << (3 * i);
    state.reduction = params->reduction;
    state.compare_op = params->compare ? params->compare_op : VK_COMPARE_OP_NEVER;

    return (struct tp_sampler_descriptor){
        .state = state.word,
        .lod_bias = params->lod_bias,
        .min_lod = params->min_lod,
        .max_lod = params->max_lod,
        .max_anisotropy = params->max_anisotropy,
        .border = params->border,
    };
}
