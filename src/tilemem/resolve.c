/* Multisample resolves between two planes on chip. */
#include "tilemem/tile_buffer.h"

#include <string.h>

enum {
    BLOCK_TEXELS = 16,
    MAX_WORDS = 4
};

struct block_resolve {
    const struct tp_tile_resolve *how;
    const struct tp_format *format;
    uint32_t sample_count;
    size_t sample_stride_B;
};

/* A block keeps a wide texel's words apart, and the codec wants them together. */
static void transpose(uint32_t *to, const uint32_t *from, uint32_t rows, uint32_t columns)
{
    for (uint32_t i = 0; i < rows * columns; i++)
        to[i % columns * rows + i / columns] = from[i];
}

static void unpack_block(const struct block_resolve *r, const uint8_t *block,
                         VkClearColorValue *colors)
{
    uint32_t texels[BLOCK_TEXELS * MAX_WORDS];
    if (r->format->block_B > 4)
        transpose(texels, (const uint32_t *)block, r->format->block_B / 4u, BLOCK_TEXELS);
    r->how->codec->unpack(colors, r->format->block_B > 4 ? (const void *)texels : block,
                          BLOCK_TEXELS);
}

static void pack_block(const struct block_resolve *r, uint8_t *block,
                       const VkClearColorValue *colors)
{
    uint32_t texels[BLOCK_TEXELS * MAX_WORDS];
    r->how->codec->pack(r->format->block_B > 4 ? (void *)texels : block, colors, BLOCK_TEXELS);
    if (r->format->block_B > 4)
        transpose((uint32_t *)block, texels, BLOCK_TEXELS, r->format->block_B / 4u);
}

static void combine(const struct block_resolve *r, VkClearColorValue *into,
                    const VkClearColorValue *color)
{
    if (r->how->mode == VK_RESOLVE_MODE_AVERAGE_BIT) {
        for (uint32_t i = 0; i < 4; i++)
            into->float32[i] += color->float32[i] / (float)r->sample_count;
        return;
    }
    bool is_less = tp_format_is_integer(r->format) ? color->uint32[0] < into->uint32[0]
                                                   : color->float32[0] < into->float32[0];
    if (is_less == (r->how->mode == VK_RESOLVE_MODE_MIN_BIT))
        *into = *color;
}

static void resolve_block(const struct block_resolve *r, uint8_t *to, const uint8_t *from)
{
    /* Away from edges all samples are equal, whatever the mode. */
    size_t block_B = BLOCK_TEXELS * r->format->block_B;
    bool differ = false;
    for (uint32_t sample = 1;
         sample < r->sample_count && r->how->mode != VK_RESOLVE_MODE_SAMPLE_ZERO_BIT; sample++)
        differ |= memcmp(from, from + sample * r->sample_stride_B, block_B) != 0;
    if (!differ) {
        memcpy(to, from, block_B);
        return;
    }

    VkClearColorValue result[BLOCK_TEXELS] = {0};
    VkClearColorValue colors[BLOCK_TEXELS];
    if (r->how->mode != VK_RESOLVE_MODE_AVERAGE_BIT)
        unpack_block(r, from, result);
    for (uint32_t sample = 0; sample < r->sample_count; sample++) {
        unpack_block(r, from + sample * r->sample_stride_B, colors);
        for (uint32_t i = 0; i < BLOCK_TEXELS; i++)
            combine(r, &result[i], &colors[i]);
    }
    pack_block(r, to, result);
}

void tp_tile_resolve(const struct tp_tile_region *region, const struct tp_tile_resolve *resolve)
{
    const struct tp_tile_view *view = &region->buffer->view;
    const struct tp_tile_plane *source = &view->planes[resolve->from];
    struct block_resolve r = {resolve, tp_format_get(source->format), source->sample_count,
                              source->slice_B};
    const uint8_t *from = tp_tile_slice(region, resolve->from, 0);
    uint8_t *to = tp_tile_slice(region, resolve->to, 0);

    for (int32_t y = region->rect.y0 & ~3; y < region->rect.y1; y += 4) {
        for (int32_t x = region->rect.x0 & ~3; x < region->rect.x1; x += 4) {
            size_t texel = tp_tile_texel_index(view->blocks_per_row, (uint32_t)(x - view->origin_x),
                                               (uint32_t)(y - view->origin_y));
            resolve_block(&r, to + texel * r.format->block_B, from + texel * r.format->block_B);
        }
    }
}
