/* Load, store and fill. Everything is inlined for each direction and texel size, which makes every
 * copy a plain move. */
#include "tilemem/tile_buffer.h"

#include <string.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum {
    LINE_B = 64,
    PREFETCH_ROWS = 12,
};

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
    bool streams;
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
        move_bytes(direction, block + word * TP_WORD_PLANE_B + place * unit_B, linear + 4 * word,
                   unit_B);
}

/* The four texels of a block that are `row` from its top. */
TP_ALWAYS_INLINE void move_block_row(enum direction direction, size_t texel_B,
                                     uint8_t *restrict block, uint32_t row,
                                     uint8_t *restrict linear)
{
    /* Two texels side by side are neighbours in the block too. */
#pragma GCC unroll 2
    for (uint32_t x = 0; x < 4; x += 2) {
        size_t place = tp_tile_texel_index(0, x, row);
        uint8_t *texels = linear + x * texel_B;
        if (texel_B <= 4) {
            move_bytes(direction, block + place * texel_B, texels, 2 * texel_B);
        } else {
            move_texel(direction, texel_B, block, place, texels);
            move_texel(direction, texel_B, block, place + 1, texels + texel_B);
        }
    }
}

TP_ALWAYS_INLINE void fill_blocks(size_t texel_B, uint8_t *restrict block, size_t count,
                                  uint8_t *restrict texel)
{
    for (; count; count--, block += 16 * texel_B) {
#pragma GCC unroll 16
        for (size_t place = 0; place < 16; place++)
            move_texel(FILL, texel_B, block, place, texel);
    }
}

TP_ALWAYS_INLINE uint8_t *block_at(size_t texel_B, const struct slice_copy *copy, int32_t x,
                                   int32_t y)
{
    return copy->tile + texel_B * tp_tile_texel_index(copy->view->blocks_per_row,
                                                      (uint32_t)((x & ~3) - copy->view->origin_x),
                                                      (uint32_t)((y & ~3) - copy->view->origin_y));
}

/* Writes whole cache lines of a large image without reading them first, which halves the time.
 * False where it cannot. */
TP_ALWAYS_INLINE bool stream_row(size_t texel_B, const uint8_t *blocks, size_t count, uint32_t row,
                                 uint8_t *linear)
{
#ifdef __SSE2__
    if ((texel_B != 4 && texel_B != 8) || ((uintptr_t)linear | 4 * count * texel_B) % LINE_B)
        return false;
    __m128i *to = (__m128i *)linear;
    const uint8_t *left = blocks + 4 * (size_t)tp_tile_texel_index(0, 0, row);
    for (; count; count--, left += 16 * texel_B) {
        /* One word of each of the four texels. */
        __m128i words[2];
        for (size_t i = 0; i < texel_B / 4; i++)
            words[i] = _mm_unpacklo_epi64(
                _mm_loadl_epi64((const void *)(left + i * TP_WORD_PLANE_B)),
                _mm_loadl_epi64((const void *)(left + i * TP_WORD_PLANE_B + 16)));
        if (texel_B == 4) {
            _mm_stream_si128(to++, words[0]);
        } else {
            _mm_stream_si128(to++, _mm_unpacklo_epi32(words[0], words[1]));
            _mm_stream_si128(to++, _mm_unpackhi_epi32(words[0], words[1]));
        }
    }
    return true;
#else
    (void)texel_B, (void)blocks, (void)count, (void)row, (void)linear;
    return false;
#endif
}

/* A row of the image at a time: stores that take turns among four are several times slower. */
TP_ALWAYS_INLINE void move_whole_blocks(enum direction direction, size_t texel_B,
                                        const struct slice_copy *copy, struct tp_rect rect)
{
    const size_t count = (size_t)(rect.x1 - rect.x0) / 4, row_B = copy->row_B;
    for (int32_t y = rect.y0; y < rect.y1; y += direction == FILL ? 4 : 1) {
        uint8_t *blocks = block_at(texel_B, copy, rect.x0, y);
        if (direction == FILL) {
            /* Another core may have them, and stores alone would fetch too few lines at once. */
            for (size_t at_B = 0; at_B < 16 * count * texel_B && y + PREFETCH_ROWS < rect.y1;
                 at_B += LINE_B)
                __builtin_prefetch(block_at(texel_B, copy, rect.x0, y + PREFETCH_ROWS) + at_B,
                                   true);
            fill_blocks(texel_B, blocks, count, copy->linear);
            continue;
        }
        uint8_t *row = copy->linear + (size_t)y * row_B + (size_t)rect.x0 * texel_B;
        if (copy->streams && stream_row(texel_B, blocks, count, (uint32_t)y & 3, row))
            continue;
        /* A cell's rows are too short for the processor to see them coming. */
        for (size_t at_B = 0; at_B < 4 * count * texel_B && y + PREFETCH_ROWS < rect.y1;
             at_B += LINE_B)
            __builtin_prefetch(row + PREFETCH_ROWS * row_B + at_B);
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++)
            move_block_row(direction, texel_B, blocks + 16 * i * texel_B, (uint32_t)y & 3,
                           row + 4 * i * texel_B);
    }
}

TP_ALWAYS_INLINE void move_slice(enum direction direction, size_t texel_B,
                                 const struct slice_copy *copy)
{
    const struct tp_rect rect = copy->rect;
    struct tp_rect whole = {(rect.x0 + 3) & ~3, (rect.y0 + 3) & ~3, rect.x1 & ~3, rect.y1 & ~3};
    if (tp_rect_is_empty(whole))
        whole = (struct tp_rect){rect.x0, rect.y0, rect.x0, rect.y0};
    move_whole_blocks(direction, texel_B, copy, whole);

    const struct tp_rect edges[] = {{rect.x0, rect.y0, rect.x1, whole.y0},
                                    {rect.x0, whole.y0, whole.x0, whole.y1},
                                    {whole.x1, whole.y0, rect.x1, whole.y1},
                                    {rect.x0, whole.y1, rect.x1, rect.y1}};
    const size_t step_B = direction == FILL ? 0 : texel_B;
    for (const struct tp_rect *edge = edges; edge < edges + TP_ARRAY_SIZE(edges); edge++) {
        for (int32_t y = edge->y0; y < edge->y1 && edge->x0 < edge->x1; y++) {
            for (int32_t x = edge->x0; x < edge->x1; x++)
                move_texel(direction, texel_B, block_at(texel_B, copy, x, y),
                           tp_tile_texel_index(0, (uint32_t)x & 3, (uint32_t)y & 3),
                           copy->linear + (size_t)y * copy->row_B + (size_t)x * step_B);
        }
    }
}

TP_ALWAYS_INLINE void move_region(enum direction direction, const struct tp_tile_region *region,
                                  uint32_t plane, const struct tp_surface *surface, bool streams)
{
    const struct tp_tile_view *view = &region->buffer->view;
    uint32_t sample_count = view->planes[plane].sample_count;
    for (uint32_t sample = 0; sample < sample_count && !tp_rect_is_empty(region->rect); sample++) {
        size_t slice = (size_t)region->layer * sample_count + sample;
        struct slice_copy copy = {view,
                                  region->rect,
                                  tp_tile_slice(region, plane, sample),
                                  surface->texels + slice * surface->slice_B,
                                  surface->row_B,
                                  streams};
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

TP_FOR_EACH_PROCESSOR void tp_tile_load(const struct tp_tile_region *region, uint32_t plane,
                                        const struct tp_surface *from)
{
    move_region(LOAD, region, plane, from, false);
}

TP_FOR_EACH_PROCESSOR void tp_tile_store(const struct tp_tile_region *region, uint32_t plane,
                                         const struct tp_surface *to, bool streams)
{
    move_region(STORE, region, plane, to, streams);
#ifdef __SSE2__
    _mm_sfence(); /* no atomic orders streamed stores */
#endif
}

TP_FOR_EACH_PROCESSOR void tp_tile_fill(const struct tp_tile_region *region, uint32_t plane,
                                        const uint32_t texel[4])
{
    uint8_t bytes[16];
    memcpy(bytes, texel, sizeof(bytes));
    move_region(FILL, region, plane, &(struct tp_surface){.texels = bytes}, false);
}
