#include "sweep/compare.h"

#include <stdlib.h>
#include <string.h>

/* A pass, with the file that holds it. */
struct side {
    const struct trace_file *file;
    const struct pass *pass;
    const struct attachment *attachment; /* that is being compared */
};

bool is_cut_short(const struct trace *trace)
{
    return trace->stop_reason == TP_STOP_SIZE_LIMIT || trace->stop_reason == TP_STOP_OUT_OF_MEMORY;
}

static bool have_same_area(const struct pass *a, const struct pass *b)
{
    const struct tp_pass_record *p = &a->record, *q = &b->record;
    return p->x == q->x && p->y == q->y && p->width == q->width && p->height == q->height &&
           p->layer_count == q->layer_count;
}

static bool are_of_one_kind(const struct attachment *a, const struct attachment *b)
{
    const struct tp_attachment_record *s = &a->record, *t = &b->record;
    return s->format == t->format && s->texel_B == t->texel_B &&
           s->sample_count == t->sample_count && !s->stored_B == !t->stored_B;
}

static bool have_same_shape(const struct pass *a, const struct pass *b)
{
    bool same = have_same_area(a, b) && a->attachment_count == b->attachment_count;
    for (size_t i = 0; same && i < a->attachment_count; i++)
        same = are_of_one_kind(&a->attachments[i], &b->attachments[i]);
    return same;
}

/* The reference in dim grey under a tile grid, with the pixels that differ in red. */
static void mark_pixels(struct difference *difference, const struct tp_pass_record *grid,
                        const uint8_t *expected, const uint8_t *actual)
{
    static const uint8_t red[3] = {255, 48, 48};
    struct picture *marked = &difference->marked;
    size_t texel_B = difference->attachment->record.texel_B;
    bool has_grid = !difference->output || !difference->output->record.buffer_B;
    *marked = difference->reference;
    marked->rgb = allocate((size_t)marked->width * marked->height, 3);
    for (size_t i = 0; i < (size_t)marked->width * marked->height; i++) {
        uint64_t x = grid->x + i % marked->width;
        uint64_t y = grid->y + i / marked->width;
        const uint8_t *color = &difference->reference.rgb[3 * i];
        uint8_t *pixel = &marked->rgb[3 * i];
        memset(pixel, (color[0] + 2 * color[1] + color[2]) / 10, 3);
        if (has_grid && (x % grid->tile_width == 0 || y % grid->tile_height == 0))
            pixel[2] = 200;
        if (memcmp(expected + i * texel_B, actual + i * texel_B, texel_B) == 0)
            continue;
        memcpy(pixel, red, sizeof(red));
        if (!difference->pixel_count++) {
            difference->first_x = x;
            difference->first_y = y;
        }
    }
}

static void compare_attachment(struct side a, struct side b, struct difference *difference)
{
    const struct attachment *attachment = a.attachment;
    struct span s = attachment->packed_texels, t = b.attachment->packed_texels;
    if (!s.size_B || !t.size_B || (s.size_B == t.size_B && memcmp(s.data, t.data, s.size_B) == 0))
        return;

    uint8_t *expected = require_texels(a.file, a.pass, attachment);
    uint8_t *actual = require_texels(b.file, b.pass, b.attachment);
    size_t slice_B = slice_size_B(a.pass, attachment);
    uint64_t samples = attachment->record.sample_count;
    for (size_t slice = 0; slice < a.pass->record.layer_count * samples; slice++) {
        size_t offset_B = slice * slice_B;
        if (memcmp(expected + offset_B, actual + offset_B, slice_B) == 0)
            continue;
        difference->kind = DIFFERENCE_PIXELS;
        difference->attachment = attachment;
        difference->layer = slice / samples;
        difference->sample = slice % samples;
        difference->other_has_more_tiles = tile_count(b.pass) >= tile_count(a.pass);
        difference->reference = picture_of_slice(a.pass, attachment, expected + offset_B);
        difference->other = picture_of_slice(a.pass, attachment, actual + offset_B);
        mark_pixels(difference,
                    difference->other_has_more_tiles ? &b.pass->record : &a.pass->record,
                    expected + offset_B, actual + offset_B);
        break;
    }
    free(actual);
    free(expected);
}

/* One whose size follows the tile grid has no counterpart, and is left out. */
static const struct output *counterpart(const struct output *output, const struct pass *other)
{
    const struct tp_output_record *r = &output->record;
    for (size_t i = 0; i < other->output_count; i++) {
        const struct output *it = &other->outputs[i];
        if (it->record.place == r->place && it->record.buffer_B == r->buffer_B &&
            have_same_area(&it->pass, &output->pass) &&
            are_of_one_kind(&it->attachment, &output->attachment))
            return it;
    }
    return NULL;
}

static void compare_passes(struct side a, struct side b, struct difference *difference)
{
    for (size_t i = 0; i < a.pass->attachment_count && !difference->kind; i++) {
        a.attachment = &a.pass->attachments[i];
        b.attachment = &b.pass->attachments[i];
        compare_attachment(a, b, difference);
    }
    for (size_t i = 0; i < a.pass->output_count && !difference->kind; i++) {
        const struct output *own = &a.pass->outputs[i], *other = counterpart(own, b.pass);
        difference->output = own;
        if (other)
            compare_attachment((struct side){a.file, &own->pass, &own->attachment},
                               (struct side){b.file, &other->pass, &other->attachment}, difference);
        difference->output = difference->kind ? own : NULL;
    }
}

/* Queues run side by side, so only the order within each is repeatable. */
static const struct pass *take_next_of_queue(const struct trace *trace, bool *is_taken,
                                             size_t *first_free, uint64_t queue)
{
    while (*first_free < trace->pass_count && is_taken[*first_free])
        ++*first_free;
    for (size_t i = *first_free; i < trace->pass_count; i++) {
        if (!is_taken[i] && trace->passes[i].record.queue == queue) {
            is_taken[i] = true;
            return &trace->passes[i];
        }
    }
    return NULL;
}

static void compare_files(const struct trace_file *reference, const struct trace_file *other,
                          struct difference *difference)
{
    bool *is_taken = allocate(other->trace.pass_count, sizeof(bool));
    size_t first_free = 0;
    for (size_t i = 0; i < reference->trace.pass_count && !difference->kind; i++) {
        struct side a = {reference, &reference->trace.passes[i], NULL};
        struct side b = {
            other, take_next_of_queue(&other->trace, is_taken, &first_free, a.pass->record.queue),
            NULL};
        if (b.pass ? !have_same_shape(a.pass, b.pass) : !is_cut_short(&other->trace))
            difference->kind = DIFFERENCE_PASSES;
        else if (b.pass)
            compare_passes(a, b, difference);
        if (difference->kind)
            difference->pass = a.pass;
        else
            difference->position++;
    }
    free(is_taken);
    if (!difference->kind && other->trace.pass_count > reference->trace.pass_count &&
        !is_cut_short(&reference->trace))
        difference->kind = DIFFERENCE_PASSES;
}

struct difference compare_runs(const struct trace_folder *reference,
                               const struct trace_folder *other)
{
    static const struct trace_file absent;
    struct difference difference = {0};
    for (size_t i = 0; i < TP_MAX(reference->count, other->count) && !difference.kind; i++) {
        compare_files(i < reference->count ? &reference->files[i] : &absent,
                      i < other->count ? &other->files[i] : &absent, &difference);
    }
    return difference;
}

void release_difference(struct difference *difference)
{
    free(difference->reference.rgb);
    free(difference->other.rgb);
    free(difference->marked.rgb);
    *difference = (struct difference){0};
}
