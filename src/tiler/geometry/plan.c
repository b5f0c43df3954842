/* Cuts draws into batches. This is the only serial step, and its work is per draw, but for
 * finding where strips restart. */
#include "tiler/geometry/geometry.h"

#include <string.h>

enum {
    MIN_BATCH_PRIMITIVES = 512,
    PATCH_WEIGHT = 256,
    EMITTED_VERTICES_PER_WEIGHT = 16,
    /* Larger batches share more vertices, so they are as large as leaves this many. */
    PREFERRED_BATCH_COUNT = 64,
    /* An indirect draw with more is taken for garbage, such as lost tile memory. */
    MAX_DRAW_PRIMITIVES = INT32_MAX,
};

struct planner {
    uint32_t view_mask;
    enum tp_lifetime lifetime;
    const struct tp_team *team;
    struct tp_segment *first, **end;
    uint64_t weight;
};

static uint64_t total_primitives(const struct tp_segment *segment)
{
    return (uint64_t)segment->primitive_count * segment->range.instance_count;
}

/* A primitive that can become many counts as many, which bounds the memory of one batch. */
static uint64_t primitive_weight(const struct tp_draw_setup *setup)
{
    const struct tp_late_stages *stages = &setup->late_stages;
    uint64_t weight = stages->control ? PATCH_WEIGHT : 1;
    if (stages->geometry)
        weight *= 1 + stages->modes.invocations * stages->last->primitives.output_vertices /
                          EMITTED_VERTICES_PER_WEIGHT;
    return TP_MIN(weight, (uint64_t)TP_MAX_BATCH_PRIMITIVES);
}

/* Returns the number of primitives. */
static uint32_t bookmark_strips(struct planner *planner, struct tp_segment *segment)
{
    struct tp_vertex_stream *stream = &segment->stream;
    const uint64_t first = segment->range.first;
    stream->end =
        TP_CLAMP(stream->indices.size_B / stream->index_B, first, first + segment->range.count);
    struct tp_strip *bookmarks =
        tp_team_alloc(planner->team, planner->lifetime,
                      ((stream->end - first) / TP_BOOKMARK_PRIMITIVES + 1) * sizeof(*bookmarks));
    segment->bookmarks = bookmarks;

    struct tp_strip strip = {.next = first};
    for (uint64_t marked = 0; bookmarks && strip.next <= stream->end;) {
        strip = tp_next_strip(stream, strip);
        for (; marked < strip.first_primitive + strip.primitive_count;
             marked += TP_BOOKMARK_PRIMITIVES)
            bookmarks[marked / TP_BOOKMARK_PRIMITIVES] = strip;
    }
    return strip.first_primitive + strip.primitive_count;
}

static void add_range(struct planner *planner, const struct tp_ready_draw *ready,
                      struct tp_draw_range range)
{
    const struct tp_draw *draw = ready->draw;
    struct tp_segment segment = {
        .ready = ready,
        .range = range,
        .stream = {tp_topology_from_vk(draw->state->topology, draw->state->patch_size),
                   draw->indices, draw->index_B, 0},
    };
    segment.stream.topology.provokes_last = draw->state->provokes_last;
    segment.primitive_count = draw->index_B && draw->state->primitive_restart
                                  ? bookmark_strips(planner, &segment)
                                  : tp_primitive_count(segment.stream.topology, range.count);
    if (!total_primitives(&segment) || total_primitives(&segment) > MAX_DRAW_PRIMITIVES)
        return;

    TP_FOR_EACH_BIT (view, TP_MAX(planner->view_mask, 1u)) {
        struct tp_segment *added = tp_team_alloc(planner->team, planner->lifetime, sizeof(*added));
        if (!added)
            return;
        *added = segment;
        added->view = (uint32_t)view;
        *planner->end = added;
        planner->end = &added->next;
        planner->weight += total_primitives(added) * primitive_weight(ready->setup);
        tp_count(&ready->counters, TP_STATISTIC_INPUT_VERTICES,
                 (uint64_t)range.count * range.instance_count);
        tp_count(&ready->counters, TP_STATISTIC_INPUT_PRIMITIVES, total_primitives(added));
    }
}

static struct tp_draw_range read_range(const uint8_t *record, bool is_indexed, uint32_t draw_index)
{
    if (is_indexed) {
        VkDrawIndexedIndirectCommand c;
        memcpy(&c, record, sizeof(c));
        return (struct tp_draw_range){c.indexCount,    c.instanceCount, c.firstIndex,
                                      c.firstInstance, c.vertexOffset,  draw_index};
    }
    VkDrawIndirectCommand c;
    memcpy(&c, record, sizeof(c));
    return (struct tp_draw_range){c.vertexCount, c.instanceCount, c.firstVertex, c.firstInstance, 0,
                                  draw_index};
}

static void add_draw(struct planner *planner, const struct tp_ready_draw *ready)
{
    const struct tp_indirect *indirect = &ready->draw->indirect;
    if (!indirect->address) {
        add_range(planner, ready, ready->draw->range);
        return;
    }
    if (indirect->holds_byte_count) {
        struct tp_draw_range range = ready->draw->range;
        uint32_t size_B = *(const uint32_t *)indirect->address;
        range.count = (size_B - TP_MIN(size_B, indirect->count)) / TP_MAX(indirect->stride_B, 1u);
        add_range(planner, ready, range);
        return;
    }
    uint32_t count = indirect->count_address ? TP_MIN(*indirect->count_address, indirect->count)
                                             : indirect->count;
    for (uint32_t i = 0; i < count; i++)
        add_range(planner, ready,
                  read_range(indirect->address + (size_t)i * indirect->stride_B,
                             ready->draw->index_B, i));
}

static struct tp_geometry cut_batches(const struct planner *planner)
{
    uint64_t size = TP_CLAMP(planner->weight / PREFERRED_BATCH_COUNT,
                             (uint64_t)MIN_BATCH_PRIMITIVES, (uint64_t)TP_MAX_BATCH_PRIMITIVES);
    struct tp_batch *batches =
        tp_team_alloc(planner->team, planner->lifetime,
                      tp_div_round_up(planner->weight, size) * sizeof(*batches));
    uint32_t count = 0;
    uint64_t room = 0;
    for (const struct tp_segment *segment = planner->first; segment && batches;
         segment = segment->next) {
        uint64_t weight = primitive_weight(segment->ready->setup);
        for (uint64_t at = 0, taken; at < total_primitives(segment); at += taken) {
            if (!room) {
                batches[count++] =
                    (struct tp_batch){.first_segment = segment, .first_primitive = at};
                room = size;
            }
            taken = TP_MIN(total_primitives(segment) - at, tp_div_round_up(room, weight));
            batches[count - 1].primitive_count += (uint32_t)taken;
            room -= TP_MIN(room, taken * weight);
        }
    }
    return (struct tp_geometry){batches, count};
}

struct tp_geometry tp_geometry_plan(const struct tp_ready_draw *draws, uint32_t view_mask,
                                    enum tp_lifetime lifetime, const struct tp_team *team)
{
    struct planner planner = {view_mask, lifetime, team, .end = &planner.first};
    for (const struct tp_ready_draw *ready = draws; ready; ready = ready->next)
        add_draw(&planner, ready);
    return cut_batches(&planner);
}
