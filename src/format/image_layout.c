#include "format/image_layout.h"

#include "util/bits.h"

enum {
    CACHE_LINE_B = 64
};

static uint64_t row_pitch_B(uint64_t used_B)
{
    if (used_B <= CACHE_LINE_B)
        return tp_round_up(used_B, 4);
    /* Rows a large power of two apart would put a whole column into one set of the cache. */
    uint64_t pitch_B = tp_round_up(used_B, CACHE_LINE_B);
    return pitch_B % 2048 ? pitch_B : pitch_B + CACHE_LINE_B;
}

static void add_plane(struct tp_image_layout *layout, VkImageAspectFlagBits aspect)
{
    struct tp_plane_layout *plane = &layout->planes[layout->plane_count++];
    *plane = (struct tp_plane_layout){.format = tp_format_of_aspect(layout->format, aspect)};
    const struct tp_format *format = tp_format_get(plane->format);

    for (uint32_t level = 0; level < layout->level_count; level++) {
        VkExtent3D extent = tp_image_layout_level_extent(layout, level);
        uint64_t row_B =
            row_pitch_B(tp_div_round_up(extent.width, format->block_width) * format->block_B);
        uint64_t slice_B = row_B * tp_div_round_up(extent.height, format->block_height);
        plane->levels[level] = (struct tp_level_layout){
            .offset_B = (uint32_t)layout->size_B,
            .row_B = (uint32_t)row_B,
            .slice_B = (uint32_t)slice_B,
        };
        layout->size_B += tp_round_up(
            slice_B * extent.depth * layout->layer_count * layout->sample_count, CACHE_LINE_B);
    }
}

bool tp_image_layout_init(struct tp_image_layout *layout)
{
    const struct tp_format *format = tp_format_get(layout->format);
    layout->plane_count = 0;
    layout->size_B = 0;
    if (!format || layout->level_count > TP_MAX_IMAGE_LEVELS)
        return false;

    TP_FOR_EACH_BIT (bit, format->aspects)
        add_plane(layout, (VkImageAspectFlagBits)(1u << bit));
    return layout->size_B <= TP_MAX_RESOURCE_B;
}

const struct tp_plane_layout *tp_image_layout_plane(const struct tp_image_layout *layout,
                                                    VkImageAspectFlagBits aspect)
{
    return &layout->planes[aspect == VK_IMAGE_ASPECT_STENCIL_BIT ? layout->plane_count - 1 : 0];
}

VkExtent3D tp_image_layout_level_extent(const struct tp_image_layout *layout, uint32_t level)
{
    return (VkExtent3D){
        .width = TP_MAX(layout->extent.width >> level, 1),
        .height = TP_MAX(layout->extent.height >> level, 1),
        .depth = TP_MAX(layout->extent.depth >> level, 1),
    };
}

struct tp_surface tp_image_layout_surface(const struct tp_image_layout *layout, uint8_t *memory,
                                          VkImageAspectFlagBits aspect, uint32_t level,
                                          uint32_t layer)
{
    const struct tp_plane_layout *plane = tp_image_layout_plane(layout, aspect);
    const struct tp_level_layout *place = &plane->levels[level];
    VkExtent3D extent = tp_image_layout_level_extent(layout, level);
    size_t offset_B = place->offset_B + (size_t)layer * layout->sample_count * place->slice_B;
    return (struct tp_surface){
        .texels = memory ? memory + offset_B : NULL,
        .format = plane->format,
        .width = extent.width,
        .height = extent.height,
        .sample_count = layout->sample_count,
        .row_B = place->row_B,
        .slice_B = place->slice_B,
    };
}
