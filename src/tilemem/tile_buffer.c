#include "tilemem/tile_buffer.h"

#include <stdlib.h>
#include <string.h>

enum {
    ALIGNMENT_B = 64,
    WORD_PLANE_B = 64,
    PREFETCH_ROWS = 12,
};

static uint64_t slice_size_B(const struct tp_tile_plane *plane, uint64_t slice_texels)
{
    return slice_texels * tp_format_get(plane->format)->block_B;
}

static uint64_t plane_size_B(const struct tp_tile_shape *shape, uint32_t index,
                             uint64_t slice_texels)
{
    const struct tp_tile_plane *plane = &shape->planes[index];
    return tp_round_up(slice_size_B(plane, slice_texels) * plane->sample_count * shape->layer_count,
                       ALIGNMENT_B);
}

bool tp_tile_buffer_shape(struct tp_tile_buffer *buffer, const struct tp_tile_shape *shape)
{
    uint64_t blocks_per_row = tp_div_round_up(shape->size.width, 4);
    uint64_t slice_texels = 16 * blocks_per_row * tp_div_round_up(shape->size.height, 4);
    uint64_t offset_B = tp_round_up(shape->plane_count * sizeof(struct tp_tile_plane), ALIGNMENT_B);
    uint64_t size_B = offset_B + TP_MEMORY_PADDING_B;
    for (uint32_t i = 0; i < shape->plane_count; i++)
        size_B += plane_size_B(shape, i, slice_texels);

    if (size_B > buffer->capacity_B) {
        tp_tile_buffer_release(buffer);
        buffer->memory = size_B <= TP_MAX_RESOURCE_B ? aligned_alloc(ALIGNMENT_B, size_B) : NULL;
        if (!buffer->memory)
            return false;
        buffer->capacity_B = size_B;
    }

    struct tp_tile_plane *planes = (struct tp_tile_plane *)buffer->memory;
    for (uint32_t i = 0; i < shape->plane_count; i++) {
        planes[i] = shape->planes[i];
        planes[i].texels = buffer->memory + offset_B;
        planes[i].slice_B = (uint32_t)slice_size_B(&planes[i], slice_texels);
        offset_B += plane_size_B(shape, i, slice_texels);
    }
    buffer->view = (struct tp_tile_view){
        .planes = planes,
        .plane_count = shape->plane_count,
        .layer_count = shape->layer_count,
        .blocks_per_row = (uint32_t)blocks_per_row,
        .slice_texels = (uint32_t)slice_texels,
    };
    return true;
}

void tp_tile_buffer_release(struct tp_tile_buffer *buffer)
{
    free(buffer->memory);
    *buffer = (struct tp_tile_buffer){0};
}

void tp_tile_buffer_move(struct tp_tile_buffer *buffer, struct tp_rect readable,
                         struct tp_rect writable, uint32_t first_layer)
{
    buffer->view.origin_x = readable.x0 & ~3;
    buffer->view.origin_y = readable.y0 & ~3;
    buffer->view.readable = readable;
    buffer->view.writable = writable;
    buffer->first_layer = first_layer;
}

uint8_t *tp_tile_slice(const struct tp_tile_region *region, uint32_t plane, uint32_t sample)
{
    const struct tp_tile_plane *p = &region->buffer->view.planes[plane];
    size_t slice = (size_t)(region->layer - region->buffer->first_layer) * p->sample_count + sample;
    return p->texels + slice * p->slice_B;
}

/* The functions below are inlined for each direction and texel size, which makes every copy in them
 * a plain move. */

enum direction {
    LOAD,
    STORE,
    FILL
};

struct slice_copy {
    const struct tp_tile_view *view;
    struct tp_rect rect;
    uint8_t *tile;
    uint8_t *linear; /* the image's slice, or the one texel to fill with */
    size_t row_B;
};

TP_ALWAYS_INLINE void move_bytes(enum direction direction, uint8_t *tile, uint8_t *linear,
                                 size_t size_B)
{
    memcpy(direction == STORE ? linear : tile, direction == STORE ? tile : linear, size_B);
}

/* `place` is the texel's within its block. */
TP_ALWAYS_INLINE void move_texel(enum direction direction, size_t texel_B, uint8_t *block,
                                 size_t place, uint8_t *linear)
{
    size_t unit_B = TP_MIN(texel_B, 4u);
    for (size_t word = 0; word < texel_B / unit_B; word++)
        move_bytes(direction, block + word * WORD_PLANE_B + place * unit_B, linear + 4 * word,
                   unit_B);
}

TP_ALWAYS_INLINE void move_block(enum direction direction, size_t texel_B, uint8_t *restrict block,
                                 uint8_t *restrict linear, size_t row_B)
{
    if (direction == FILL) {
#pragma GCC unroll 16
        for (size_t place = 0; place < 16; place++)
            move_texel(direction, texel_B, block, place, linear);
        return;
    }
    /* Two texels side by side are neighbours in the block too. */
#pragma GCC unroll 8
    for (uint32_t pair = 0; pair < 8; pair++) {
        size_t place = tp_tile_texel_index(0, pair % 2 * 2, pair / 2);
        uint8_t *texels = linear + pair / 2 * row_B + pair % 2 * 2 * texel_B;
        if (texel_B <= 4) {
            move_bytes(direction, block + place * texel_B, texels, 2 * texel_B);
        } else {
            move_texel(direction, texel_B, block, place, texels);
            move_texel(direction, texel_B, block, place + 1, texels + texel_B);
        }
    }
}

TP_ALWAYS_INLINE void move_slice(enum direction direction, size_t texel_B,
                                 const struct slice_copy *copy)
{
    const struct tp_rect rect = copy->rect;
    const size_t row_B = copy->row_B;
    const size_t step_B = direction == FILL ? 0 : texel_B;
    uint8_t *const linear = copy->linear;

    for (int32_t y = rect.y0 & ~3; y < rect.y1; y += 4) {
        uint32_t first = tp_tile_texel_index(copy->view->blocks_per_row,
                                             (uint32_t)((rect.x0 & ~3) - copy->view->origin_x),
                                             (uint32_t)(y - copy->view->origin_y));
        uint8_t *block = copy->tile + first * texel_B;
        /* A cell's rows are too short for the processor to see them coming. */
        for (int32_t row = y + PREFETCH_ROWS;
             row < TP_MIN(y + PREFETCH_ROWS + 4, rect.y1) && direction != FILL; row++) {
            for (size_t at_B = rect.x0 * texel_B; at_B < rect.x1 * texel_B; at_B += ALIGNMENT_B)
                __builtin_prefetch(linear + (size_t)row * row_B + at_B);
        }
        for (int32_t x = rect.x0 & ~3; x < rect.x1; x += 4, block += 16 * texel_B) {
            if (x >= rect.x0 && y >= rect.y0 && x + 4 <= rect.x1 && y + 4 <= rect.y1) {
                move_block(direction, texel_B, block,
                           linear + (size_t)y * row_B + (size_t)x * step_B, row_B);
                continue;
            }
            struct tp_rect part = tp_rect_intersect(rect, (struct tp_rect){x, y, x + 4, y + 4});
            for (uint32_t py = (uint32_t)part.y0; py < (uint32_t)part.y1; py++) {
                for (uint32_t px = (uint32_t)part.x0; px < (uint32_t)part.x1; px++)
                    move_texel(direction, texel_B, block, tp_tile_texel_index(0, px & 3, py & 3),
                               linear + py * row_B + px * step_B);
            }
        }
    }
}

TP_ALWAYS_INLINE void move_region(enum direction direction, const struct tp_tile_region *region,
                                  uint32_t plane, const struct tp_surface *surface)
{
    const struct tp_tile_view *view = &region->buffer->view;
    uint32_t sample_count = view->planes[plane].sample_count;
    for (uint32_t sample = 0; sample < sample_count && !tp_rect_is_empty(region->rect); sample++) {
        size_t slice = (size_t)region->layer * sample_count + sample;
        struct slice_copy copy = {view, region->rect, tp_tile_slice(region, plane, sample),
                                  surface->texels + slice * surface->slice_B, surface->row_B};
        switch (tp_format_get(view->planes[plane].format)->block_B) {
        case 1:
            move_slice(direction, 1, &copy);
            break;
        case 2:
            move_slice(direction, 2, &copy);
            break;
        case 4:
            move_slice(direction, 4, &copy);
            break;
        case 8:
            move_slice(direction, 8, &copy);
            break;
        default:
            move_slice(direction, 16, &copy);
            break;
        }
    }
}

void tp_tile_load(const struct tp_tile_region *region, uint32_t plane,
                  const struct tp_surface *from)
{
    move_region(LOAD, region, plane, from);
}

TP_FOR_EACH_PROCESSOR void tp_tile_store(const struct tp_tile_region *region, uint32_t plane,
                                         const struct tp_surface *to)
{
    move_region(STORE, region, plane, to);
}

void tp_tile_fill(const struct tp_tile_region *region, uint32_t plane, const uint32_t texel[4])
{
    uint8_t bytes[16];
    memcpy(bytes, texel, sizeof(bytes));
    move_region(FILL, region, plane, &(struct tp_surface){.texels = bytes});
}
