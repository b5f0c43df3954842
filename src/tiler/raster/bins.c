#include "tiler/raster/bins.h"

enum {
    /* Triangles whose draws are prefetched at once. More would leave the cache before their turn.
     */
    TRIANGLE_GOAL = 64,
    CACHE_LINE_B = 64,
};

static void prefetch(const void *start, size_t size_B)
{
    for (uintptr_t line = (uintptr_t)start & -CACHE_LINE_B; line < (uintptr_t)start + size_B;
         line += CACHE_LINE_B)
        __builtin_prefetch((const void *)line);
}

static uint32_t prefetched_triangles(struct tp_bin bin)
{
    return (uint32_t)TP_MIN(bin.end - bin.first, TRIANGLE_GOAL);
}

/* With many small draws, each triangle leads through a chain of pointers that are in no near cache.
 * Following all the chains a link at a time lets the misses overlap. */
static void prefetch_draws(const struct tp_bin *bins, uint32_t bin_count)
{
    const struct tp_piece *pieces[2 * TRIANGLE_GOAL];
    uint32_t count = 0;
    for (const struct tp_bin *bin = bins; bin < bins + bin_count; bin++) {
        for (const struct tp_triangle *it = bin->first;
             it < bin->first + prefetched_triangles(*bin); it++) {
            pieces[count] = &bin->batch->pieces[it->piece];
            __builtin_prefetch(pieces[count]);
            count += !count || pieces[count] != pieces[count - 1];
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        __builtin_prefetch(pieces[i]->segment);
        prefetch(pieces[i]->vertices, 3 * CACHE_LINE_B);
    }
    for (uint32_t i = 0; i < count; i++)
        prefetch(pieces[i]->segment->ready, offsetof(struct tp_ready_draw, capture));
    for (uint32_t i = 0; i < count; i++) {
        const struct tp_ready_draw *ready = pieces[i]->segment->ready;
        prefetch(ready->draw, offsetof(struct tp_draw, vertex_buffers));
        prefetch(ready->setup, offsetof(struct tp_draw_setup, windows[1]));
    }
    for (uint32_t i = 0; i < count; i++)
        __builtin_prefetch(pieces[i]->segment->ready->draw->bindings.push_constants);
}

/* The next that is not empty. False at the end. */
TP_ALWAYS_INLINE bool read_bin(struct tp_bin_reader *reader, struct tp_bin *bin)
{
    const struct tp_rect cell = tp_cells_of(reader->region->rect);
    const uint32_t layer = reader->region->layer;
    while (reader->part || reader->next_batch < reader->geometry->batch_count) {
        if (!reader->part)
            reader->part = reader->whole = &reader->geometry->batches[reader->next_batch++];
        const struct tp_batch *batch = reader->part;
        reader->part = batch->overflow;

        struct tp_rect all = batch->bins, own = tp_bins_at(cell, batch->bin_shift);
        if ((reader->wants_occluders && !batch->has_occluders) ||
            tp_rect_is_empty(tp_rect_intersect(own, all)) || layer < batch->first_layer ||
            layer > batch->last_layer)
            continue;
        if (reader->whole->spilled_B)
            tp_spill_note_use(reader->spill, &reader->whole->last_use, reader->whole->spilled_B);
        const uint32_t *starts =
            &batch->bin_starts[(own.y0 - all.y0) * (all.x1 - all.x0) + own.x0 - all.x0];
        *bin = (struct tp_bin){batch, &batch->triangles[starts[0]], &batch->triangles[starts[1]]};
        if (bin->first != bin->end)
            return true;
    }
    return false;
}

bool tp_has_bins(struct tp_bin_reader reader)
{
    return read_bin(&reader, &(struct tp_bin){0});
}

uint32_t tp_read_bins(struct tp_bin_reader *reader, struct tp_bin bins[TP_BINS_AT_ONCE])
{
    uint32_t count = 0, triangles = 0;
    while (count < TP_BINS_AT_ONCE && triangles < TRIANGLE_GOAL && read_bin(reader, &bins[count])) {
        __builtin_prefetch(bins[count].first);
        triangles += prefetched_triangles(bins[count++]);
        if (reader->whole->spilled_B) /* more would be used long after being noted */
            break;
    }
    prefetch_draws(bins, count);
    return count;
}
