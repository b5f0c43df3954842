/* Where an image's texels lie in memory: planes (colour or depth, then stencil) hold levels, a
 * level holds slices, and a slice is a linear 2D array of blocks. Slice number z of a 3D image is
 * its depth z; otherwise it is layer * samples + sample. */
#pragma once

#include "format/format.h"
#include "util/limits.h"

struct tp_shadow;

struct tp_level_layout {
    uint32_t offset_B; /* from the start of the image */
    uint32_t row_B;
    uint32_t slice_B;
};

struct tp_plane_layout {
    VkFormat format; /* single-aspect */

    /* Shaders read 16 entries at once, from a view's first level on. */
    struct tp_level_layout levels[TP_MAX_IMAGE_LEVELS + 15];
};

struct tp_image_layout {
    VkFormat format;
    VkImageType type;
    VkExtent3D extent;
    uint32_t level_count, layer_count, sample_count;

    /* Set by tp_image_layout_init. */
    uint32_t plane_count;
    struct tp_plane_layout planes[2];
    uint64_t size_B;

    struct tp_shadow *shadow; /* what the checker knows of the image; NULL without it */
};

/* One aspect of one level, from some layer on. */
struct tp_surface {
    uint8_t *texels;
    VkFormat format; /* single-aspect */
    uint32_t width, height;
    uint32_t sample_count;
    uint32_t row_B, slice_B;
};

/* Completes a layout whose first fields are set. False when it exceeds TP_MAX_RESOURCE_B. */
bool tp_image_layout_init(struct tp_image_layout *layout);

const struct tp_plane_layout *tp_image_layout_plane(const struct tp_image_layout *layout,
                                                    VkImageAspectFlagBits aspect);

VkExtent3D tp_image_layout_level_extent(const struct tp_image_layout *layout, uint32_t level);

/* `memory` is the start of the image; `layer` is a depth in a 3D image. */
struct tp_surface tp_image_layout_surface(const struct tp_image_layout *layout, uint8_t *memory,
                                          VkImageAspectFlagBits aspect, uint32_t level,
                                          uint32_t layer);
