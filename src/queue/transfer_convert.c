/* The transfers that compute texels: blits, resolves and clears. */
#include "queue/transfer_rows.h"

#include "format/compressed/decode.h"
#include "jit/texel_codec.h"
#include "util/bits.h"

#include <math.h>
#include <string.h>

enum {
    RUN = 128, /* texels converted at once */
    MAX_TEXEL_B = 16,
    CONVERSION_COST_B = 64, /* for each texel read */
};

static void add_weighted(VkClearColorValue *restrict sums, const VkClearColorValue *restrict colors,
                         const float *weights, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        for (uint32_t c = 0; c < 4; c++)
            sums[i].float32[c] += weights[i] * colors[i].float32[c];
    }
}

/* How a blit maps one axis. */
struct blit_axis {
    int32_t first; /* in the destination */
    uint32_t count;
    double source_origin, step; /* the source coordinate of the first texel's centre, and after */
    int32_t source_last;
};

/* The source texels under one destination texel, along one axis. */
struct taps {
    uint32_t index[2];
    float weight[2];
};

struct blit {
    struct tp_box source, destination;
    const struct tp_format *source_format, *destination_format;
    const struct tp_texel_codec *unpacker, *packer; /* NULL when texels are only moved */
    struct blit_axis axes[3];
    bool is_linear;
};

static struct blit_axis map_axis(int32_t source_from, int32_t source_to, int32_t from, int32_t to,
                                 uint32_t source_size)
{
    struct blit_axis axis = {
        .first = TP_MIN(from, to),
        .count = (uint32_t)(TP_MAX(from, to) - TP_MIN(from, to)),
        .step = from == to ? 0 : (double)(source_to - source_from) / (to - from),
        .source_last = (int32_t)source_size - 1,
    };
    axis.source_origin = source_from + (axis.first + 0.5 - from) * axis.step;
    return axis;
}

static struct taps find_taps(const struct blit_axis *axis, uint32_t position, bool is_linear)
{
    double coordinate = axis->source_origin + position * axis->step - (is_linear ? 0.5 : 0);
    coordinate = TP_CLAMP(coordinate, 0, axis->source_last);
    int32_t index = (int32_t)coordinate;
    float second = is_linear ? (float)(coordinate - index) : 0;
    return (struct taps){{(uint32_t)index, (uint32_t)index + (second > 0)}, {1 - second, second}};
}

static inline void pick_sized(uint8_t *texels, const uint8_t *row, const uint32_t *columns,
                              uint32_t count, size_t size_B)
{
    for (size_t i = 0; i < count; i++)
        memcpy(texels + i * size_B, row + columns[i] * size_B, size_B);
}

static void pick_compressed(const struct blit *blit, uint8_t *texels, uint32_t y, uint32_t z,
                            const uint32_t *columns, uint32_t count)
{
    const struct tp_format *format = blit->source_format;
    uint32_t offsets_B[RUN] = {0}, places[RUN] = {0};
    for (uint32_t i = 0; i < count; i++) {
        offsets_B[i] = columns[i] / format->block_width * format->block_B;
        places[i] =
            y % format->block_height * TP_BLOCK_PLACE_ROW + columns[i] % format->block_width;
    }
    uint64_t decoded[RUN];
    tp_decode_texels(format, tp_box_row(blit->source, y / format->block_height, z), offsets_B,
                     places, count, decoded);
    size_t size_B = tp_format_get(format->decoded)->block_B;
    for (size_t i = 0; i < count; i++)
        memcpy(texels + i * size_B, &decoded[i], size_B);
}

/* Copies the texels at `columns` of a source row side by side. */
static void pick_texels(const struct blit *blit, uint8_t *texels, uint32_t y, uint32_t z,
                        const uint32_t *columns, uint32_t count)
{
    if (blit->source_format->compression) {
        pick_compressed(blit, texels, y, z, columns, count);
        return;
    }
    const uint8_t *row = tp_box_row(blit->source, y, z);
    /* Constant sizes, so that each copy is one instruction. */
    if (blit->source_format->block_B == 4)
        pick_sized(texels, row, columns, count, 4);
    else if (blit->source_format->block_B == 8)
        pick_sized(texels, row, columns, count, 8);
    else
        pick_sized(texels, row, columns, count, blit->source_format->block_B);
}

static void blit_run(const struct blit *blit, uint8_t *destination, uint32_t first, uint32_t count,
                     const struct taps *down, const struct taps *deep)
{
    uint32_t columns[2][RUN];
    float column_weights[2][RUN];
    for (uint32_t i = 0; i < count; i++) {
        struct taps across = find_taps(&blit->axes[0], first + i, blit->is_linear);
        for (uint32_t side = 0; side < 2; side++) {
            columns[side][i] = across.index[side];
            column_weights[side][i] = across.weight[side];
        }
    }
    if (!blit->packer) {
        pick_texels(blit, destination, down->index[0], deep->index[0], columns[0], count);
        return;
    }

    uint8_t texels[RUN * MAX_TEXEL_B];
    VkClearColorValue colors[RUN], sums[RUN];
    memset(sums, 0, count * sizeof(*sums));
    for (uint32_t tap = 0; tap < (blit->is_linear ? 8 : 1); tap++) {
        uint32_t x = tap & 1, y = tap >> 1 & 1, z = tap >> 2;
        float row_weight = down->weight[y] * deep->weight[z], weights[RUN];
        if (row_weight == 0)
            continue;
        pick_texels(blit, texels, down->index[y], deep->index[z], columns[x], count);
        blit->unpacker->unpack(colors, texels, count);
        if (!blit->is_linear)
            break;
        for (uint32_t i = 0; i < count; i++)
            weights[i] = row_weight * column_weights[x][i];
        add_weighted(sums, colors, weights, count);
    }
    blit->packer->pack(destination, blit->is_linear ? sums : colors, count);
}

static void blit_row(const void *data, uint32_t y, uint32_t slice)
{
    const struct blit *blit = data;
    struct taps down = find_taps(&blit->axes[1], y, blit->is_linear);
    struct taps deep = find_taps(&blit->axes[2], slice, blit->is_linear);
    uint8_t *row = tp_box_row(blit->destination, y, slice);
    for (uint32_t x = 0; x < blit->axes[0].count; x += RUN)
        blit_run(blit, row + (size_t)x * blit->destination_format->block_B, x,
                 TP_MIN(RUN, blit->axes[0].count - x), &down, &deep);
}

static void map_axes(struct blit *blit, const struct tp_image_layout *source,
                     const VkImageBlit *region)
{
    const VkOffset3D *from = region->srcOffsets, *to = region->dstOffsets;
    VkExtent3D extent = tp_image_layout_level_extent(source, region->srcSubresource.mipLevel);
    int32_t layers = (int32_t)tp_layer_count(source, &region->srcSubresource);
    blit->axes[0] = map_axis(from[0].x, from[1].x, to[0].x, to[1].x, extent.width);
    blit->axes[1] = map_axis(from[0].y, from[1].y, to[0].y, to[1].y, extent.height);
    blit->axes[2] = layers > 1 ? map_axis(0, layers, 0, layers, (uint32_t)layers)
                               : map_axis(from[0].z, from[1].z, to[0].z, to[1].z, extent.depth);
}

VkResult tp_blit_image(const struct tp_transfer_context *context, struct tp_transfer_image source,
                       struct tp_transfer_image destination, const VkImageBlit *region,
                       VkFilter filter)
{
    struct blit blit = {0};
    map_axes(&blit, source.layout, region);
    for (uint32_t i = 0; i < 3; i++)
        blit.is_linear |= filter == VK_FILTER_LINEAR && fabs(blit.axes[i].step) != 1;
    VkOffset3D corner = {blit.axes[0].first, blit.axes[1].first, blit.axes[2].first};

    TP_FOR_EACH_BIT (bit, region->srcSubresource.aspectMask) {
        VkImageAspectFlagBits aspect = 1u << bit;
        blit.source = tp_image_box(source, aspect, &region->srcSubresource, (VkOffset3D){0});
        blit.destination = tp_image_box(destination, aspect, &region->dstSubresource, corner);
        blit.source_format = tp_format_get(tp_format_of_aspect(source.layout->format, aspect));
        blit.destination_format =
            tp_format_get(tp_format_of_aspect(destination.layout->format, aspect));
        if (blit.is_linear || blit.source_format != blit.destination_format) {
            blit.unpacker = tp_texel_codec_get(context->jit, blit.source_format->decoded);
            blit.packer = tp_texel_codec_get(context->jit, blit.destination_format->vk);
            if (!blit.unpacker || !blit.packer)
                return VK_ERROR_OUT_OF_HOST_MEMORY;
        }
        tp_for_each_row(context, blit.axes[1].count, blit.axes[2].count,
                        (size_t)blit.axes[0].count * CONVERSION_COST_B, blit_row, &blit);
    }
    return VK_SUCCESS;
}

struct resolve {
    struct tp_box source, destination;
    const struct tp_texel_codec *codec; /* NULL for integers, which take sample zero */
    uint32_t width, texel_B, sample_count;
};

static void resolve_row(const void *data, uint32_t y, uint32_t layer)
{
    const struct resolve *resolve = data;
    const uint8_t *source = tp_box_row(resolve->source, y, layer * resolve->sample_count);
    uint8_t *destination = tp_box_row(resolve->destination, y, layer);
    if (!resolve->codec) {
        memcpy(destination, source, (size_t)resolve->width * resolve->texel_B);
        return;
    }

    float weights[RUN];
    for (uint32_t i = 0; i < RUN; i++)
        weights[i] = 1 / (float)resolve->sample_count;
    for (uint32_t x = 0; x < resolve->width; x += RUN) {
        uint32_t count = TP_MIN(RUN, resolve->width - x);
        size_t offset_B = (size_t)x * resolve->texel_B;
        VkClearColorValue colors[RUN], sums[RUN];
        memset(sums, 0, count * sizeof(*sums));
        for (uint32_t sample = 0; sample < resolve->sample_count; sample++) {
            resolve->codec->unpack(colors, source + sample * resolve->source.slice_B + offset_B,
                                   count);
            add_weighted(sums, colors, weights, count);
        }
        resolve->codec->pack(destination + offset_B, sums, count);
    }
}

VkResult tp_resolve_image(const struct tp_transfer_context *context,
                          struct tp_transfer_image source, struct tp_transfer_image destination,
                          const VkImageResolve *region)
{
    const VkImageAspectFlagBits aspect = VK_IMAGE_ASPECT_COLOR_BIT;
    const struct tp_format *format = tp_format_get(source.layout->format);
    struct resolve resolve = {
        .source = tp_image_box(source, aspect, &region->srcSubresource, region->srcOffset),
        .destination =
            tp_image_box(destination, aspect, &region->dstSubresource, region->dstOffset),
        .width = region->extent.width,
        .texel_B = format->block_B,
        .sample_count = source.layout->sample_count,
    };
    if (!tp_format_is_integer(format)) {
        resolve.codec = tp_texel_codec_get(context->jit, format->vk);
        if (!resolve.codec)
            return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    tp_for_each_row(context, region->extent.height,
                    tp_layer_count(source.layout, &region->srcSubresource),
                    (size_t)resolve.width * CONVERSION_COST_B, resolve_row, &resolve);
    return VK_SUCCESS;
}

struct clear {
    struct tp_box box;
    size_t width_B;
    uint32_t texel_B;
    uint8_t texel[MAX_TEXEL_B];
};

static void clear_row(const void *data, uint32_t y, uint32_t slice)
{
    const struct clear *clear = data;
    tp_fill_texels(tp_box_row(clear->box, y, slice), clear->width_B, clear->texel, clear->texel_B);
}

VkResult tp_clear_image(const struct tp_transfer_context *context, struct tp_transfer_image image,
                        const VkImageSubresourceRange *range, const VkClearValue *value)
{
    const struct tp_image_layout *layout = image.layout;
    uint32_t level_count = TP_MIN(range->levelCount, layout->level_count - range->baseMipLevel);
    TP_FOR_EACH_BIT (bit, range->aspectMask) {
        VkImageAspectFlagBits aspect = 1u << bit;
        VkFormat format = tp_format_of_aspect(layout->format, aspect);
        const struct tp_texel_codec *codec = tp_texel_codec_get(context->jit, format);
        if (!codec)
            return VK_ERROR_OUT_OF_HOST_MEMORY;
        struct clear clear = {.texel_B = tp_format_get(format)->block_B};
        VkClearColorValue color = tp_clear_value_of_aspect(value, aspect);
        codec->pack(clear.texel, &color, 1);

        for (uint32_t level = range->baseMipLevel; level < range->baseMipLevel + level_count;
             level++) {
            VkImageSubresourceLayers layers = {aspect, level, range->baseArrayLayer,
                                               range->layerCount};
            VkExtent3D extent = tp_image_layout_level_extent(layout, level);
            clear.box = tp_image_box(image, aspect, &layers, (VkOffset3D){0});
            clear.width_B = (size_t)extent.width * clear.texel_B;
            tp_for_each_row(context, extent.height,
                            extent.depth * tp_layer_count(layout, &layers) * layout->sample_count,
                            clear.width_B, clear_row, &clear);
        }
    }
    return VK_SUCCESS;
}
