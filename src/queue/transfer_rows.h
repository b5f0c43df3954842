/* What all transfers share: boxes of texels, and spreading their rows over the workers. */
#pragma once

#include "queue/transfer.h"

/* The corner of a box of blocks, and how to step from it. */
struct tp_box {
    uint8_t *start;
    size_t row_B, slice_B;
};

/* From `offset`, in texels, of the subresource's first layer. Samples count as slices. */
struct tp_box tp_image_box(struct tp_transfer_image image, VkImageAspectFlagBits aspect,
                           const VkImageSubresourceLayers *subresource, VkOffset3D offset);

static inline uint8_t *tp_box_row(struct tp_box box, uint32_t y, uint32_t slice)
{
    return box.start + y * box.row_B + slice * box.slice_B;
}

/* With VK_REMAINING_ARRAY_LAYERS resolved. */
uint32_t tp_layer_count(const struct tp_image_layout *layout,
                        const VkImageSubresourceLayers *subresource);

typedef void (*tp_row_fn)(const void *data, uint32_t y, uint32_t slice);

/* `row_cost_B` is how many bytes could be copied in the time that a row takes. */
void tp_for_each_row(const struct tp_transfer_context *context, uint32_t height,
                     uint32_t slice_count, size_t row_cost_B, tp_row_fn row, const void *data);

/* Repeats a texel, of any uncompressed format, over a multiple of its size. */
void tp_fill_texels(uint8_t *destination, size_t size_B, const void *texel, uint32_t texel_B);
