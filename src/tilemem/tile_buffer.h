/* On-chip storage for a rectangle of every attachment, and what moves texels in and out of it.
 *
 * Threads may work on one buffer at once, on rectangles that share no 4x4 block. */
#pragma once

#include "jit/context.h"
#include "jit/texel_codec.h"

/* All zeros is an empty one. It keeps its memory from one use to the next. */
struct tp_tile_buffer {
    struct tp_tile_view view;
    uint32_t first_layer; /* of the framebuffer */

    uint8_t *memory;
    size_t capacity_B;
};

/* Where a buffer's planes are to lie. */
struct tp_tile_shape {
    const struct tp_tile_plane *planes; /* without `texels` and `slice_B` */
    uint32_t plane_count;
    VkExtent2D size; /* at least that of every rectangle that it will hold, plus its misalignment */
    uint32_t layer_count;
};

/* Leaves the contents undefined. False when out of memory. */
bool tp_tile_buffer_shape(struct tp_tile_buffer *buffer, const struct tp_tile_shape *shape);
void tp_tile_buffer_release(struct tp_tile_buffer *buffer);

/* Makes the buffer stand for another part of the framebuffer. */
void tp_tile_buffer_move(struct tp_tile_buffer *buffer, struct tp_rect readable,
                         struct tp_rect writable, uint32_t first_layer);

/* Part of one layer of a buffer, in the framebuffer's coordinates. */
struct tp_tile_region {
    const struct tp_tile_buffer *buffer;
    struct tp_rect rect;
    uint32_t layer;
};

uint8_t *tp_tile_slice(const struct tp_tile_region *region, uint32_t plane, uint32_t sample);

/* moves.c. These work on all samples. A store that `streams` goes past the cache where it can. */
void tp_tile_load(const struct tp_tile_region *region, uint32_t plane,
                  const struct tp_surface *from);
void tp_tile_store(const struct tp_tile_region *region, uint32_t plane, const struct tp_surface *to,
                   bool streams);
void tp_tile_fill(const struct tp_tile_region *region, uint32_t plane, const uint32_t texel[4]);

struct tp_tile_resolve {
    uint32_t from, to; /* planes of one format */
    VkResolveModeFlagBits mode;
    const struct tp_texel_codec *codec;
};

/* resolve.c. Resolves the whole of each block that the region touches. */
void tp_tile_resolve(const struct tp_tile_region *region, const struct tp_tile_resolve *resolve);
