/* What transfer commands read and write of images and of the tile heap.
 *
 * Reading back an image of which only a part was drawn is common and harmless, so a transfer is
 * reported only for contents that were there and have been thrown away. */
#include "check/run/watch.h"

#include "queue/command.h"
#include "tilemem/heap.h"

#include <stdlib.h>

static void access_buffer(struct tp_check *check, const void *start, uint64_t size_B, bool writes)
{
    uintptr_t address = (uintptr_t)start;
    struct tp_states states = tp_states_of(&check->heap, NULL, address);
    if (tp_is_unbound(&check->heap, address))
        tp_report_unbound(check->watches, (struct tp_sighting){0}, "a buffer");
    if (!states.states || address - states.start + size_B > check->heap.known_B)
        return;
    if (writes)
        tp_states_set(&states, address, size_B, TP_DEFINED);
    for (uint64_t i = 0; i < size_B && !writes; i++) {
        enum tp_contents contents = *tp_state_at(&states, address + i);
        if (contents >= TP_DISCARDED) {
            tp_report_undefined(check->watches, (struct tp_sighting){0}, contents,
                                "the command reads", "a buffer");
            return;
        }
    }
}

/* Texels of one level. A depth of a 3D image counts as a layer. */
struct box {
    struct tp_transfer_image image;
    VkImageSubresourceLayers layers;
    VkOffset3D offset;
    VkExtent3D extent;
};

static void read_row(struct tp_check *check, const struct tp_states *states,
                     const struct tp_surface *surface, struct tp_rect row, const char *name)
{
    uint32_t texel_B = tp_format_get(surface->format)->block_B;
    for (int32_t x = row.x0; x < row.x1; x++) {
        enum tp_contents contents =
            *tp_state_at(states, tp_texel_address(surface, texel_B, x, row.y0));
        if (contents < TP_DISCARDED)
            continue;
        struct tp_sighting sighting = {.has_pixel = true, .x = x, .y = row.y0};
        tp_report_undefined(check->watches, sighting, contents, "the command reads", name);
    }
}

static void access_aspect(struct tp_check *check, const struct box *box,
                          const struct tp_states *states, VkImageAspectFlagBits aspect, bool writes)
{
    const struct tp_image_layout *layout = box->image.layout;
    bool is_3d = layout->type == VK_IMAGE_TYPE_3D;
    uint32_t first = is_3d ? (uint32_t)box->offset.z : box->layers.baseArrayLayer;
    uint32_t limit = is_3d ? tp_image_layout_level_extent(layout, box->layers.mipLevel).depth
                           : layout->layer_count;
    uint32_t count =
        TP_MIN(is_3d ? box->extent.depth : box->layers.layerCount, limit - TP_MIN(first, limit));

    struct tp_surface surface =
        tp_image_layout_surface(layout, box->image.memory, aspect, box->layers.mipLevel, first);
    struct tp_rect rect =
        tp_rect_intersect(tp_rect_from_vk((VkRect2D){{box->offset.x, box->offset.y},
                                                     {box->extent.width, box->extent.height}}),
                          (struct tp_rect){0, 0, (int32_t)surface.width, (int32_t)surface.height});
    uint32_t texel_B = tp_format_get(surface.format)->block_B;
    size_t row_B = (size_t)(rect.x1 - rect.x0) * texel_B;
    for (uint32_t slice = 0; slice < count * surface.sample_count && !tp_rect_is_empty(rect);
         slice++) {
        for (int32_t y = rect.y0; y < rect.y1; y++) {
            if (writes)
                tp_states_set(states, tp_texel_address(&surface, texel_B, rect.x0, y), row_B,
                              TP_DEFINED);
            else
                read_row(check, states, &surface, (struct tp_rect){rect.x0, y, rect.x1, y + 1},
                         tp_shadow_name(layout->shadow));
        }
        surface.texels += surface.slice_B;
    }
}

static void access_image(struct tp_check *check, struct box box, bool writes)
{
    const struct tp_image_layout *layout = box.image.layout;
    uintptr_t start = (uintptr_t)box.image.memory;
    struct tp_states states = tp_states_of(&check->heap, layout->shadow, start);
    if (tp_is_unbound(&check->heap, start))
        tp_report_unbound(check->watches, (struct tp_sighting){0}, tp_shadow_name(layout->shadow));
    if (!tp_may_be_undefined(&states))
        return;
    if (tp_format_get(layout->format)->compression) { /* only in the tile heap, and not by texel */
        tp_states_set(&states, start, writes ? layout->size_B : 0, TP_DEFINED);
        return;
    }

    /* A stencil that nothing uses is often copied along with its depth. */
    VkImageAspectFlags aspects = box.layers.aspectMask;
    if (!writes && aspects & VK_IMAGE_ASPECT_DEPTH_BIT)
        aspects = VK_IMAGE_ASPECT_DEPTH_BIT;
    TP_FOR_EACH_BIT (bit, aspects)
        access_aspect(check, &box, &states, 1u << bit, writes);
    if (writes)
        tp_shadow_review(layout->shadow);
}

/* The corners of a blit come in any order. */
static struct box blit_box(struct tp_transfer_image image, VkImageSubresourceLayers layers,
                           const VkOffset3D corners[2])
{
    VkOffset3D a = corners[0], b = corners[1];
    return (struct box){
        image,
        layers,
        {TP_MIN(a.x, b.x), TP_MIN(a.y, b.y), TP_MIN(a.z, b.z)},
        {(uint32_t)abs(a.x - b.x), (uint32_t)abs(a.y - b.y), (uint32_t)abs(a.z - b.z)}};
}

static void copy_image(struct tp_check *check, struct tp_transfer_image source,
                       struct tp_transfer_image destination, VkImageCopy region)
{
    access_image(
        check, (struct box){source, region.srcSubresource, region.srcOffset, region.extent}, false);
    access_image(check,
                 (struct box){destination, region.dstSubresource, region.dstOffset, region.extent},
                 true);
}

static void copy_with_buffer(struct tp_check *check, const struct tp_buffer_image_copy *copy,
                             bool writes_buffer)
{
    const VkBufferImageCopy *region = &copy->region;
    VkExtent3D extent = region->imageExtent;
    access_image(check,
                 (struct box){copy->image, region->imageSubresource, region->imageOffset, extent},
                 !writes_buffer);
    if (!tp_heap_window_of(check->heap.heap, (uintptr_t)copy->buffer))
        return;

    const struct tp_image_layout *layout = copy->image.layout;
    const struct tp_format *format =
        tp_format_get(tp_image_layout_plane(layout, region->imageSubresource.aspectMask)->format);
    uint64_t used_B = tp_div_round_up(extent.width, format->block_width) * format->block_B;
    uint64_t row_B = TP_MAX(used_B, tp_div_round_up(region->bufferRowLength, format->block_width) *
                                        format->block_B);
    uint64_t rows = tp_div_round_up(extent.height, format->block_height);
    uint64_t slice_B =
        row_B * TP_MAX(rows, tp_div_round_up(region->bufferImageHeight, format->block_height));
    uint64_t layers = TP_MIN(region->imageSubresource.layerCount,
                             layout->layer_count - region->imageSubresource.baseArrayLayer);
    for (uint64_t i = 0; i < rows * extent.depth * layers; i++)
        access_buffer(check,
                      copy->buffer + region->bufferOffset + i / rows * slice_B + i % rows * row_B,
                      used_B, writes_buffer);
}

static void clear_image(struct tp_check *check, const struct tp_image_clear *clear)
{
    const VkImageSubresourceRange *range = &clear->range;
    const struct tp_image_layout *layout = clear->image.layout;
    for (uint32_t level = range->baseMipLevel;
         level < layout->level_count && level - range->baseMipLevel < range->levelCount; level++) {
        VkImageSubresourceLayers layers = {range->aspectMask, level, range->baseArrayLayer,
                                           range->layerCount};
        access_image(
            check,
            (struct box){clear->image, layers, {0}, tp_image_layout_level_extent(layout, level)},
            true);
    }
}

static void copy_queries(struct tp_check *check, const struct tp_query_copy *copy)
{
    uint64_t count =
        tp_bit_count(copy->value_mask) + !!(copy->flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
    for (uint32_t i = 0; i < copy->queries.count; i++)
        access_buffer(check, copy->destination + i * copy->stride_B,
                      count * (copy->flags & VK_QUERY_RESULT_64_BIT ? 8 : 4), true);
}

void tp_check_transfer(struct tp_check *check, const struct tp_command *command)
{
    const VkImageBlit *blit = &command->blit.region;
    const VkImageResolve *resolve = &command->resolve.region;
    switch (command->type) {
    case TP_COMMAND_COPY_BUFFER:
        access_buffer(check, command->buffer_copy.source, command->buffer_copy.size_B, false);
        access_buffer(check, command->buffer_copy.destination, command->buffer_copy.size_B, true);
        break;
    case TP_COMMAND_FILL_BUFFER:
        access_buffer(check, command->fill.destination, command->fill.size_B, true);
        break;
    case TP_COMMAND_COPY_BUFFER_TO_IMAGE:
    case TP_COMMAND_COPY_IMAGE_TO_BUFFER:
        copy_with_buffer(check, &command->buffer_image_copy,
                         command->type == TP_COMMAND_COPY_IMAGE_TO_BUFFER);
        break;
    case TP_COMMAND_COPY_IMAGE:
        copy_image(check, command->image_copy.source, command->image_copy.destination,
                   command->image_copy.region);
        break;
    case TP_COMMAND_BLIT_IMAGE:
        access_image(check, blit_box(command->blit.source, blit->srcSubresource, blit->srcOffsets),
                     false);
        access_image(check,
                     blit_box(command->blit.destination, blit->dstSubresource, blit->dstOffsets),
                     true);
        break;
    case TP_COMMAND_RESOLVE_IMAGE:
        copy_image(check, command->resolve.source, command->resolve.destination,
                   (VkImageCopy){resolve->srcSubresource, resolve->srcOffset,
                                 resolve->dstSubresource, resolve->dstOffset, resolve->extent});
        break;
    case TP_COMMAND_CLEAR_IMAGE:
        clear_image(check, &command->image_clear);
        break;
    case TP_COMMAND_COPY_QUERIES:
        copy_queries(check, &command->query_copy);
        break;
    default:
        break;
    }
}
