/* The transfers that move bytes without looking at them. */
#include "queue/transfer_rows.h"

#include "util/bits.h"

#include <string.h>

/* A buffer is taken as rows of this length. */
enum {
    BUFFER_ROW_B = 256 * 1024
};

struct buffer_job {
    uint8_t *destination;
    const uint8_t *source; /* NULL for a fill */
    uint64_t size_B;
    uint32_t word;
};

static void write_buffer_row(const void *data, uint32_t y, uint32_t slice)
{
    (void)slice;
    const struct buffer_job *job = data;
    size_t offset_B = (size_t)y * BUFFER_ROW_B;
    size_t size_B = TP_MIN(job->size_B - offset_B, BUFFER_ROW_B);
    if (job->source)
        memcpy(job->destination + offset_B, job->source + offset_B, size_B);
    else
        tp_fill_texels(job->destination + offset_B, size_B, &job->word, sizeof(job->word));
}

static void write_buffer(const struct tp_transfer_context *context, struct buffer_job job)
{
    tp_for_each_row(context, (uint32_t)tp_div_round_up(job.size_B, BUFFER_ROW_B), 1, BUFFER_ROW_B,
                    write_buffer_row, &job);
}

void tp_copy_buffer(const struct tp_transfer_context *context, uint8_t *destination,
                    const uint8_t *source, uint64_t size_B)
{
    write_buffer(context, (struct buffer_job){destination, source, size_B, 0});
}

void tp_fill_buffer(const struct tp_transfer_context *context, uint8_t *destination,
                    uint64_t size_B, uint32_t word)
{
    write_buffer(context, (struct buffer_job){destination, NULL, size_B & ~UINT64_C(3), word});
}

struct box_copy {
    struct tp_box destination, source;
    size_t width_B;
};

static void copy_row(const void *data, uint32_t y, uint32_t slice)
{
    const struct box_copy *copy = data;
    memcpy(tp_box_row(copy->destination, y, slice), tp_box_row(copy->source, y, slice),
           copy->width_B);
}

/* `extent` is in texels of `format`, and its depth counts slices. */
static void copy_box(const struct tp_transfer_context *context, struct tp_box destination,
                     struct tp_box source, const struct tp_format *format, VkExtent3D extent)
{
    struct box_copy copy = {destination, source,
                            tp_div_round_up(extent.width, format->block_width) * format->block_B};
    tp_for_each_row(context, (uint32_t)tp_div_round_up(extent.height, format->block_height),
                    extent.depth, copy.width_B, copy_row, &copy);
}

static const struct tp_format *aspect_format(struct tp_transfer_image image,
                                             VkImageAspectFlagBits aspect)
{
    return tp_format_get(tp_image_layout_plane(image.layout, aspect)->format);
}

static void copy_with_buffer(const struct tp_transfer_context *context, uint8_t *buffer,
                             struct tp_transfer_image image, const VkBufferImageCopy *region,
                             bool to_image)
{
    VkImageAspectFlagBits aspect = region->imageSubresource.aspectMask;
    const struct tp_format *format = aspect_format(image, aspect);
    VkExtent3D extent = region->imageExtent;
    extent.depth *= tp_layer_count(image.layout, &region->imageSubresource);

    uint32_t width = region->bufferRowLength ? region->bufferRowLength : extent.width;
    uint32_t height = region->bufferImageHeight ? region->bufferImageHeight : extent.height;
    struct tp_box in_buffer = {.row_B =
                                   tp_div_round_up(width, format->block_width) * format->block_B};
    in_buffer.start = buffer + region->bufferOffset;
    in_buffer.slice_B = in_buffer.row_B * tp_div_round_up(height, format->block_height);

    struct tp_box in_image =
        tp_image_box(image, aspect, &region->imageSubresource, region->imageOffset);
    copy_box(context, to_image ? in_image : in_buffer, to_image ? in_buffer : in_image, format,
             extent);
}

void tp_copy_buffer_to_image(const struct tp_transfer_context *context, const uint8_t *buffer,
                             struct tp_transfer_image image, const VkBufferImageCopy *region)
{
    copy_with_buffer(context, (uint8_t *)buffer, image, region, true);
}

void tp_copy_image_to_buffer(const struct tp_transfer_context *context,
                             struct tp_transfer_image image, uint8_t *buffer,
                             const VkBufferImageCopy *region)
{
    copy_with_buffer(context, buffer, image, region, false);
}

void tp_copy_image(const struct tp_transfer_context *context, struct tp_transfer_image source,
                   struct tp_transfer_image destination, const VkImageCopy *region)
{
    /* Between a 3D image and an array, the depth and the layer count both give the slices. */
    VkExtent3D extent = region->extent;
    if (source.layout->type != VK_IMAGE_TYPE_3D)
        extent.depth =
            tp_layer_count(source.layout, &region->srcSubresource) * source.layout->sample_count;

    TP_FOR_EACH_BIT (bit, region->srcSubresource.aspectMask) {
        VkImageAspectFlagBits aspect = 1u << bit;
        copy_box(context,
                 tp_image_box(destination, aspect, &region->dstSubresource, region->dstOffset),
                 tp_image_box(source, aspect, &region->srcSubresource, region->srcOffset),
                 aspect_format(source, aspect), extent);
    }
}
