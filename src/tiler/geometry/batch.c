/* Walks through a batch's draws and instances, and finds the vertices that they need. */
#include "tiler/geometry/batch.h"

TP_ALWAYS_INLINE uint32_t add_corner(struct tp_vertex_scratch *scratch, uint32_t corner,
                                     uint32_t index, uint32_t vertex_count)
{
    uint16_t *cached = &scratch->cache[index % TP_VERTEX_CACHE_SIZE];
    if (*cached >= vertex_count || scratch->indices[*cached] != index) {
        *cached = (uint16_t)vertex_count;
        scratch->indices[vertex_count++] = index;
    }
    scratch->corners[corner] = *cached;
    return vertex_count;
}

/* The common case. */
static uint32_t find_in_list(struct tp_vertex_scratch *scratch, struct tp_span span)
{
    const struct tp_vertex_stream stream = span.segment->stream;
    const uint32_t corners = stream.topology.corner_count;
    const uint32_t offset = (uint32_t)span.segment->range.vertex_offset;
    const uint64_t first = span.segment->range.first + (uint64_t)span.first * corners;
    uint32_t count = 0;
    for (uint32_t i = 0; i < span.count * corners; i++)
        count = add_corner(
            scratch, i, tp_read_index(stream.indices, stream.index_B, first + i) + offset, count);
    return count;
}

static uint32_t find_in_strips(struct tp_vertex_scratch *scratch, struct tp_span span)
{
    const struct tp_segment segment = *span.segment;
    const struct tp_vertex_stream *stream = &segment.stream;
    const uint32_t offset = (uint32_t)segment.range.vertex_offset;
    struct tp_strip strip =
        segment.bookmarks ? segment.bookmarks[span.first / TP_BOOKMARK_PRIMITIVES]
                          : (struct tp_strip){segment.range.first, 0, 0, segment.primitive_count};
    uint32_t count = 0, corner = 0;
    for (uint32_t primitive = span.first; primitive < span.first + span.count; primitive++) {
        /* The strips run out early only if the indices have changed since they were counted. */
        while (stream->index_B && primitive - strip.first_primitive >= strip.primitive_count &&
               strip.next <= stream->end)
            strip = tp_next_strip(stream, strip);
        for (uint32_t i = 0; i < stream->topology.corner_count; i++) {
            uint64_t position = strip.start + tp_corner_position(stream->topology,
                                                                 primitive - strip.first_primitive,
                                                                 strip.primitive_count, i);
            uint32_t index =
                stream->index_B ? tp_read_index(stream->indices, stream->index_B, position) + offset
                                : (uint32_t)position;
            count = add_corner(scratch, corner++, index, count);
        }
    }
    return count;
}

uint32_t tp_find_vertices(const struct tp_assembler *assembler, struct tp_span span)
{
    const struct tp_segment *segment = span.segment;
    bool is_list = segment->stream.index_B && segment->stream.topology.kind == TP_TOPOLOGY_LIST &&
                   !segment->bookmarks;
    uint32_t count = (is_list ? find_in_list : find_in_strips)(assembler->scratch, span);
    tp_count(&segment->ready->counters, TP_STATISTIC_VERTEX_INVOCATIONS, count);
    return count;
}

struct tp_vertex_job tp_vertex_job_of(const struct tp_assembler *assembler, struct tp_span span)
{
    const struct tp_segment *segment = span.segment;
    const struct tp_draw *draw = segment->ready->draw;
    return (struct tp_vertex_job){
        .context = {.bindings = draw->bindings,
                    .jit = assembler->params->jit,
                    .view_index = segment->view,
                    .observer = segment->ready->observer,
                    .deadline = segment->ready->counters.deadline,
                    .command = draw->name},
        .buffers = draw->vertex_buffers,
        .indices = assembler->scratch->indices,
        .instance_index = segment->range.first_instance + span.instance,
        .base_vertex =
            draw->index_B ? (uint32_t)segment->range.vertex_offset : segment->range.first,
        .base_instance = segment->range.first_instance,
        .draw_index = segment->range.draw_index,
        .viewports = segment->ready->setup->viewports,
    };
}

static void run_span(struct tp_assembler *assembler, struct tp_span span)
{
    const struct tp_draw_setup *setup = span.segment->ready->setup;
    if (setup->late_stages.finish) {
        tp_run_late_stages(assembler, span);
        return;
    }
    struct tp_vertex_job job = tp_vertex_job_of(assembler, span);
    job.count = tp_find_vertices(assembler, span);
    tp_count_generated(&span.segment->ready->counters, 0, span.count);
    tp_assemble_piece(assembler, span, setup->shade_vertices, &job, NULL);
}

void tp_batch_run(struct tp_batch *batch, const struct tp_geometry_params *params,
                  const struct tp_team *alone)
{
    struct tp_assembler assembler = {
        .params = params,
        .alone = alone,
        .scratch =
            tp_team_scratch(alone, &alone->workers->vertices, sizeof(struct tp_vertex_scratch)),
        .batch = batch,
    };
    struct tp_span span = {
        .segment = batch->first_segment,
        .instance = (uint32_t)(batch->first_primitive / batch->first_segment->primitive_count),
        .first = (uint32_t)(batch->first_primitive % batch->first_segment->primitive_count),
    };
    if (!assembler.scratch)
        return;

    struct tp_deadline *deadline = span.segment->ready->counters.deadline;
    for (uint32_t left = batch->primitive_count;
         left && !*alone->out_of_memory && !tp_is_overdue(deadline); left -= span.count) {
        if (span.instance == span.segment->range.instance_count)
            span = (struct tp_span){.segment = span.segment->next};
        span.count = TP_MIN(left, span.segment->primitive_count - span.first);
        run_span(&assembler, span);
        span.first = 0;
        span.instance++;
    }
    tp_assembler_finish(&assembler);
}
