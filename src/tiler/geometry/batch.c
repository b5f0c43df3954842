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

uint32_t tp_find_vertices(const struct tp_assembler *assembler, struct tp_span span)
{
    struct tp_vertex_scratch *scratch = assembler->scratch;
    const struct tp_segment segment = *span.segment;
    uint32_t corners = segment.topology.corner_count;
    uint32_t offset = (uint32_t)segment.range.vertex_offset;
    uint32_t count = 0;

    if (segment.index_B && segment.topology.kind == TP_TOPOLOGY_LIST) {
        uint64_t first = segment.range.first + (uint64_t)span.first * corners;
        for (uint32_t i = 0; i < span.count * corners; i++)
            count = add_corner(scratch, i,
                               tp_read_index(segment.indices, segment.index_B, first + i) + offset,
                               count);
    } else {
        for (uint32_t i = 0; i < span.count * corners; i++) {
            uint64_t position = (uint64_t)segment.range.first +
                                tp_corner_position(segment.topology, span.first + i / corners,
                                                   segment.primitive_count, i % corners);
            uint32_t index =
                segment.index_B ? tp_read_index(segment.indices, segment.index_B, position) + offset
                                : (uint32_t)position;
            count = add_corner(scratch, i, index, count);
        }
    }
    tp_count(tp_assembler_counters(assembler, span), TP_STATISTIC_VERTEX_INVOCATIONS, count);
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
    tp_count_generated(tp_assembler_counters(assembler, span), 0, span.count);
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
