#include "tilemem/tile_buffer.h"

#include "util/patience.h"

#include <stdlib.h>

enum {
    ALIGNMENT_B = 64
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
        buffer->memory = size_B <= TP_MAX_RESOURCE_B ? tp_patient_alloc(ALIGNMENT_B, size_B) : NULL;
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
