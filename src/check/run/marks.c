/* Carries what is known of each pixel through load, clear, resolve and store operations. */
#include "check/run/watch.h"

#include <string.h>

/* One sample of a region, on chip and in its image. */
struct slice {
    const struct tp_tile_view *tile;
    uint32_t *marks;
    struct tp_surface surface; /* from this slice on */
    const struct tp_states *states;
    uint32_t texel_B;
};

static struct slice slice_of(const struct tp_check *check, const struct tp_tile_region *region,
                             uint32_t plane, uint32_t sample)
{
    const struct tp_tile_buffer *buffer = region->buffer;
    struct tp_surface surface = check->group->residents[plane].attachment->surface;
    uint32_t count = surface.sample_count;
    surface.texels += ((size_t)region->layer * count + sample) * surface.slice_B;
    return (struct slice){
        .tile = &buffer->view,
        .marks = tp_marks_of(buffer, plane, (region->layer - buffer->first_layer) * count + sample),
        .surface = surface,
        .states = &check->planes[plane].image,
        .texel_B = tp_format_get(surface.format)->block_B,
    };
}

static uint32_t sample_count(const struct tp_tile_region *region, uint32_t plane)
{
    return region->buffer->view.planes[plane].sample_count;
}

size_t tp_check_marks_B(const struct tp_tile_buffer *buffer)
{
    return (size_t)buffer->view.plane_count * buffer->view.layer_count * TP_MAX_SAMPLES * 2 *
           buffer->view.slice_texels * sizeof(uint32_t);
}

/* The marks of the blocks that a rectangle touches in one row of blocks lie together. */
static uint32_t *block_row(const struct tp_tile_view *tile, uint32_t *marks, struct tp_rect rect,
                           int32_t y, size_t *count)
{
    *count = 4 * (tp_round_up((uint32_t)rect.x1, 4) - (uint32_t)(rect.x0 & ~3));
    return marks + tp_mark_index(tile, rect.x0 & ~3, y);
}

TP_FOR_EACH_PROCESSOR
static void fill_blocks(const struct tp_tile_view *tile, uint32_t *marks, struct tp_rect rect,
                        uint32_t mark)
{
    uint32_t block[16];
    for (size_t i = 0; i < TP_ARRAY_SIZE(block); i++)
        block[i] = mark;
    for (int32_t y = rect.y0 & ~3; y < rect.y1; y += 4) {
        size_t count;
        uint32_t *row = block_row(tile, marks, rect, y, &count);
        for (size_t i = 0; i < count; i += TP_ARRAY_SIZE(block))
            memcpy(row + i, block, sizeof(block));
    }
}

static void fill_pixels(const struct slice *slice, struct tp_rect rect, uint32_t mark)
{
    for (int32_t y = rect.y0; y < rect.y1; y++) {
        for (int32_t x = rect.x0; x < rect.x1; x++)
            slice->marks[tp_mark_index(slice->tile, x, y)] = mark;
    }
}

TP_FOR_EACH_PROCESSOR
static bool blocks_may_be_undefined(const struct slice *slice, struct tp_rect rect)
{
    for (int32_t y = rect.y0 & ~3; y < rect.y1; y += 4) {
        size_t count;
        const uint32_t *row = block_row(slice->tile, slice->marks, rect, y, &count);
        uint32_t __attribute__((vector_size(32))) bits = {0}, some;
        for (size_t i = 0; i < count; i += sizeof(some) / sizeof(*row)) {
            memcpy(&some, row + i, sizeof(some));
            bits |= some;
        }
        if ((bits[0] | bits[1] | bits[2] | bits[3] | bits[4] | bits[5] | bits[6] | bits[7]) >=
            TP_FIRST_UNDEFINED_MARK)
            return true;
    }
    return false;
}

/* The pixels beyond the rectangle count as defined, so that they never look like work to do. */
static void fill_undrawn(const struct slice *slice, struct tp_rect rect)
{
    struct tp_rect blocks = {rect.x0 & ~3, rect.y0 & ~3, (rect.x1 + 3) & ~3, (rect.y1 + 3) & ~3};
    fill_blocks(slice->tile, slice->marks, rect, TP_MARK_OF(TP_UNDRAWN));
    fill_pixels(slice, (struct tp_rect){blocks.x0, blocks.y0, blocks.x1, rect.y0}, 0);
    fill_pixels(slice, (struct tp_rect){blocks.x0, rect.y1, blocks.x1, blocks.y1}, 0);
    fill_pixels(slice, (struct tp_rect){blocks.x0, rect.y0, rect.x0, rect.y1}, 0);
    fill_pixels(slice, (struct tp_rect){rect.x1, rect.y0, blocks.x1, rect.y1}, 0);
}

static bool plane_may_be_undefined(const struct tp_check *check,
                                   const struct tp_tile_buffer *buffer, uint32_t plane)
{
    struct tp_tile_region region = {buffer, buffer->view.readable, 0};
    for (; region.layer < buffer->view.layer_count; region.layer++) {
        for (uint32_t sample = 0; sample < sample_count(&region, plane); sample++) {
            struct slice slice = slice_of(check, &region, plane, sample);
            if (blocks_may_be_undefined(&slice, region.rect))
                return true;
        }
    }
    return false;
}

void tp_check_begin_tile(struct tp_check *check, struct tp_tile_buffer *buffer)
{
    buffer->view.watched_planes = UINT32_MAX;
    tp_begin_tile_writes(check, buffer);
}

void tp_check_begin_phase(struct tp_check *check, struct tp_tile_buffer *buffer,
                          const struct tp_step *step)
{
    /* Once all of a plane has been written, only a resolve can make it undefined again. */
    uint32_t watched = 0;
    for (uint32_t plane = 0; plane < buffer->view.plane_count && check->group->reads_tile;
         plane++) {
        const struct tp_plane_watch *known = &check->planes[plane];
        if (known->may_be_undefined && buffer->view.watched_planes & tp_plane_bit(plane) &&
            (known->is_resolved_to || plane_may_be_undefined(check, buffer, plane)))
            watched |= tp_plane_bit(plane);
    }
    buffer->view.watched_planes = watched;
    if (step->per_tile)
        tp_check_parameters(check, step);
}

static void load_states(const struct slice *slice, struct tp_rect rect)
{
    for (int32_t y = rect.y0; y < rect.y1; y++) {
        for (int32_t x = rect.x0; x < rect.x1; x++) {
            uintptr_t address = tp_texel_address(&slice->surface, slice->texel_B, x, y);
            uint32_t contents = *tp_state_at(slice->states, address);
            slice->marks[tp_mark_index(slice->tile, x, y)] = TP_MARK_OF(contents);
        }
    }
}

void tp_check_load(struct tp_check *check, const struct tp_tile_region *region, uint32_t plane,
                   bool is_from_image)
{
    const struct tp_resident *resident = &check->group->residents[plane];
    if (!check->planes[plane].has_marks)
        return;
    bool is_undrawn =
        !is_from_image && resident->attachment->load_op == VK_ATTACHMENT_LOAD_OP_DONT_CARE;
    for (uint32_t sample = 0; sample < sample_count(region, plane); sample++) {
        struct slice slice = slice_of(check, region, plane, sample);
        if (is_undrawn)
            fill_undrawn(&slice, region->rect);
        else
            fill_blocks(slice.tile, slice.marks, region->rect, 0);
        if (check->group->plan->tile_shading)
            fill_blocks(slice.tile, tp_read_marks(region->buffer, slice.marks), region->rect, 0);
        /* The apron counts as defined: its tiles may be storing their states right now. */
        if (is_from_image && tp_may_be_undefined(slice.states))
            load_states(&slice, tp_rect_intersect(region->rect, slice.tile->writable));
    }
}

void tp_check_clear(struct tp_check *check, const struct tp_tile_region *region,
                    const struct tp_step *step)
{
    uint32_t plane = step->clear.plane, stamp = step->observer->stamp;
    if (!check->planes[plane].has_marks)
        return;
    for (uint32_t sample = 0; sample < sample_count(region, plane); sample++) {
        struct slice slice = slice_of(check, region, plane, sample);
        fill_pixels(&slice, region->rect, stamp);
    }
}

void tp_check_resolve(struct tp_check *check, const struct tp_tile_region *region,
                      const struct tp_step *step)
{
    const struct tp_tile_resolve *resolve = &step->resolve;
    if (!check->planes[resolve->to].has_marks)
        return;
    struct slice to = slice_of(check, region, resolve->to, 0);
    fill_blocks(to.tile, to.marks, region->rect, 0);

    uint32_t count =
        resolve->mode == VK_RESOLVE_MODE_SAMPLE_ZERO_BIT ? 1 : sample_count(region, resolve->from);
    for (uint32_t sample = 0; sample < count && check->planes[resolve->from].has_marks; sample++) {
        struct slice from = slice_of(check, region, resolve->from, sample);
        if (!blocks_may_be_undefined(&from, region->rect))
            continue;
        for (int32_t y = region->rect.y0; y < region->rect.y1; y++) {
            for (int32_t x = region->rect.x0; x < region->rect.x1; x++) {
                uint32_t index = tp_mark_index(to.tile, x, y);
                if (tp_contents_of(from.marks[index]))
                    to.marks[index] = from.marks[index];
            }
        }
    }
}

/* Loading what an earlier pass threw away is harmless only if the pass then overwrites it. Unused
 * depth and stencil are often carried along all the same, so they are not reported. */
static bool keeps_in_vain(const struct tp_resident *resident, enum tp_contents contents)
{
    return contents >= TP_DISCARDED && resident->attachment->aspect == VK_IMAGE_ASPECT_COLOR_BIT &&
           resident->attachment->store_op == VK_ATTACHMENT_STORE_OP_STORE && !resident->later_views;
}

/* One sample of a region on its way to the image. */
struct store {
    struct tp_check *check;
    const struct tp_tile_region *region;
    uint32_t plane;
    struct slice slice;
};

static void store_alike(const struct store *store, struct tp_rect rect, enum tp_contents contents)
{
    const struct slice *slice = &store->slice;
    uint32_t width = (uint32_t)(rect.x1 - rect.x0);
    if (keeps_in_vain(&store->check->group->residents[store->plane], contents)) {
        struct tp_sighting sighting = {slice->tile,
                                       NULL,
                                       true,
                                       rect.x0,
                                       rect.y0,
                                       store->region->layer,
                                       width * (uint32_t)(rect.y1 - rect.y0)};
        tp_report_undefined(store->check->watches, sighting, contents, "the pass loads and keeps",
                            store->check->planes[store->plane].name.text);
        contents = TP_DEFINED; /* one finding is enough */
    }
    for (int32_t y = rect.y0; y < rect.y1; y++)
        tp_states_set(slice->states, tp_texel_address(&slice->surface, slice->texel_B, rect.x0, y),
                      (size_t)width * slice->texel_B, contents);
}

enum {
    MIXED = -1
};

/* The enum tp_contents of all the block that a pixel is in, or MIXED. */
static int contents_of_block(const struct slice *slice, int32_t x, int32_t y)
{
    const uint32_t *marks = slice->marks + tp_mark_index(slice->tile, x & ~3, y & ~3);
    uint32_t any = 0, all = UINT32_MAX;
    for (size_t i = 0; i < 16; i++) {
        any |= marks[i];
        all &= marks[i];
    }
    return any < TP_FIRST_UNDEFINED_MARK || any == all ? (int)tp_contents_of(any) : MIXED;
}

static void store_pixels(const struct store *store, struct tp_rect rect)
{
    const struct slice *slice = &store->slice;
    for (int32_t y = rect.y0; y < rect.y1; y++) {
        for (int32_t x = rect.x0; x < rect.x1; x++)
            store_alike(store, (struct tp_rect){x, y, x + 1, y + 1},
                        tp_contents_of(slice->marks[tp_mark_index(slice->tile, x, y)]));
    }
}

/* For a rectangle within one row of blocks. */
static void store_strip(const struct store *store, struct tp_rect strip)
{
    for (struct tp_rect run = strip; run.x0 < strip.x1; run.x0 = run.x1) {
        int contents = contents_of_block(&store->slice, run.x0, run.y0);
        run.x1 = (run.x0 & ~3) + 4;
        while (run.x1 < strip.x1 && contents_of_block(&store->slice, run.x1, run.y0) == contents)
            run.x1 += 4;
        run.x1 = TP_MIN(run.x1, strip.x1);
        if (contents == MIXED)
            store_pixels(store, run);
        else
            store_alike(store, run, (enum tp_contents)contents);
    }
}

void tp_check_store(struct tp_check *check, const struct tp_tile_region *region, uint32_t plane)
{
    const struct tp_rect rect = region->rect;
    if (tp_rect_is_empty(rect))
        return;
    for (uint32_t sample = 0; sample < sample_count(region, plane); sample++) {
        const struct store store = {check, region, plane, slice_of(check, region, plane, sample)};
        if (!check->planes[plane].has_marks || !blocks_may_be_undefined(&store.slice, rect)) {
            if (tp_may_be_undefined(store.slice.states))
                store_alike(&store, rect, TP_DEFINED);
            continue;
        }
        for (int32_t y = rect.y0; y < rect.y1; y = (y & ~3) + 4)
            store_strip(&store,
                        (struct tp_rect){rect.x0, y, rect.x1, TP_MIN((y & ~3) + 4, rect.y1)});
    }
}
