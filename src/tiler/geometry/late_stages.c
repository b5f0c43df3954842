/* Tessellation, geometry shaders and transform feedback.
 *
 * Primitives stream from stage to stage as pointers to records. What comes out at the end is
 * queued, and turned into ordinary vertices and triangles a few hundred at a time. */
#include "tiler/geometry/batch.h"
#include "tiler/geometry/tessellator.h"

#include <string.h>

enum {
    MAX_RECORDS = 1536,
    MAX_EMITTED = TP_MAX_GEOMETRY_INVOCATIONS * TP_MAX_GEOMETRY_VERTICES,
};

struct late_scratch {
    struct tp_record shaded[MAX_RECORDS + TP_VERTEX_BATCH];
    uint16_t shaded_corners[MAX_RECORDS];

    struct tp_record patch[TP_PATCH_RECORDS], controlled[TP_PATCH_RECORDS];
    struct tp_tessellation domain;
    struct tp_record evaluated[TP_MAX_DOMAIN_POINTS + TP_VERTEX_BATCH];

    struct tp_record primitives[TP_VERTEX_BATCH][TP_PRIMITIVE_RECORDS];
    uint32_t primitive_ids[TP_VERTEX_BATCH];
    uint32_t emitted_counts[TP_MAX_GEOMETRY_INVOCATIONS][TP_VERTEX_BATCH];
    struct tp_record emitted[MAX_EMITTED];

    struct tp_record finished[MAX_RECORDS];
    uint32_t finished_ids[MAX_RECORDS];
};

struct flow {
    struct tp_assembler *assembler;
    struct late_scratch *scratch;
    struct tp_span span;
    const struct tp_ready_draw *ready;
    const struct tp_late_stages *stages;
    uint32_t waiting_primitives, finished_primitives;
    uint64_t statistics[TP_STATISTIC_COUNT];
};

static void copy_record(struct tp_record *to, const struct tp_record *from, uint64_t slots)
{
    TP_FOR_EACH_BIT (slot, slots)
        memcpy(to->slots[slot], from->slots[slot], sizeof(to->slots[slot]));
}

static void flush_finished(struct flow *flow)
{
    struct tp_vertex_scratch *vertices = flow->assembler->scratch;
    struct tp_vertex_job job = tp_vertex_job_of(flow->assembler, flow->span);
    job.context.io.inputs = flow->scratch->finished;
    job.count = flow->finished_primitives * flow->ready->setup->corner_count;
    for (uint32_t i = 0; i < job.count; i++)
        vertices->corners[i] = (uint16_t)i;

    struct tp_span span = {flow->span.segment, .count = flow->finished_primitives};
    if (span.count)
        tp_assemble_piece(flow->assembler, span, flow->stages->finish, &job,
                          flow->scratch->finished_ids);
    flow->finished_primitives = 0;
}

static void finish_primitive(struct flow *flow, const struct tp_record *const *corners, uint32_t id,
                             uint32_t stream)
{
    const struct tp_draw_setup *setup = flow->ready->setup;
    const struct tp_counters *counters = &flow->ready->counters;
    _Atomic uint64_t *counts = counters->streams[stream];
    tp_count_generated(counters, stream, 1);
    if (flow->ready->capture) {
        bool fits = tp_capture_primitive(flow->ready->capture, &flow->stages->last->capture, stream,
                                         corners, setup->corner_count);
        if (counts) {
            counts[TP_STREAM_WRITTEN] += fits;
            counts[TP_STREAM_NEEDED]++;
        }
    }
    if (stream != setup->state->rasterized_stream || !setup->shade_fragments)
        return;

    struct tp_record *records =
        &flow->scratch->finished[(size_t)flow->finished_primitives * setup->corner_count];
    for (uint32_t i = 0; i < setup->corner_count; i++)
        /* NOLINTNEXTLINE(*CallAndMessage): the last stage makes `corner_count` corners */
        copy_record(&records[i], corners[i], flow->stages->last->output_slots);
    flow->scratch->finished_ids[flow->finished_primitives++] = id;
    if ((flow->finished_primitives + 1) * setup->corner_count > MAX_RECORDS)
        flush_finished(flow);
}

/* Cuts what one invocation of a geometry shader emitted into primitives. */
static void read_strips(struct flow *flow, const struct tp_record *emitted, uint32_t count)
{
    uint32_t corner_count = flow->ready->setup->corner_count;
    bool provokes_last = flow->ready->setup->state->provokes_last;
    bool has_id = flow->stages->last->output_slots & TP_SLOT_BIT(TP_SLOT_PRIMITIVE_ID);
    const struct tp_record *latest[TP_MAX_STREAMS][2] = {0};
    uint32_t lengths[TP_MAX_STREAMS] = {0};

    for (const struct tp_record *vertex = emitted; vertex < emitted + count; vertex++) {
        uint32_t stream = vertex->slots[TP_SLOT_STRIP][0];
        lengths[stream] = vertex->slots[TP_SLOT_STRIP][1] ? 1 : lengths[stream] + 1;
        bool turns = corner_count == 3 && lengths[stream] % 2 == 0;
        const struct tp_record *window[] = {latest[stream][0], latest[stream][1], vertex};
        if (turns) { /* about the provoking vertex */
            window[1] = window[provokes_last ? 0 : 2];
            window[provokes_last ? 0 : 2] = latest[stream][1];
        }
        const struct tp_record *const *corners = &window[3 - corner_count];
        if (lengths[stream] >= corner_count) {
            flow->statistics[TP_STATISTIC_GEOMETRY_PRIMITIVES]++;
            const struct tp_record *provoking = provokes_last ? vertex : corners[0];
            finish_primitive(flow, corners, has_id ? provoking->slots[TP_SLOT_PRIMITIVE_ID][0] : 0,
                             stream);
        }
        latest[stream][0] = latest[stream][1];
        latest[stream][1] = vertex;
    }
}

static void flush_geometry(struct flow *flow)
{
    struct late_scratch *scratch = flow->scratch;
    uint32_t invocations = flow->stages->modes.invocations;
    size_t room = flow->stages->last->primitives.output_vertices;
    struct tp_vertex_job job = tp_vertex_job_of(flow->assembler, flow->span);
    job.context.io.inputs = scratch->primitives[0];
    job.indices = scratch->primitive_ids;
    job.count = flow->waiting_primitives;

    for (; job.invocation < invocations && job.count; job.invocation++) {
        job.context.io.outputs = &scratch->emitted[room * job.count * job.invocation];
        job.emitted_counts =
            memset(scratch->emitted_counts[job.invocation], 0, sizeof(scratch->emitted_counts[0]));
        flow->stages->geometry(&job);
    }
    for (size_t i = 0; i < job.count; i++) {
        for (size_t invocation = 0; invocation < invocations; invocation++)
            read_strips(flow, &scratch->emitted[room * (job.count * invocation + i)],
                        scratch->emitted_counts[invocation][i]);
    }
    flow->statistics[TP_STATISTIC_GEOMETRY_INVOCATIONS] += (uint64_t)job.count * invocations;
    flow->waiting_primitives = 0;
}

/* For a primitive that is past tessellation, and whose records hold `slots`. */
static void pass_on(struct flow *flow, const struct tp_record *const *corners,
                    uint32_t corner_count, uint32_t id, uint64_t slots)
{
    if (!flow->stages->geometry) {
        const struct tp_record *own[3];
        for (uint32_t i = 0; i < 3; i++)
            own[i] = corners[tp_own_corner(corner_count, i % tp_own_corner_count(corner_count))];
        finish_primitive(flow, own, id, 0);
        return;
    }
    for (uint32_t i = 0; i < corner_count; i++)
        copy_record(&flow->scratch->primitives[flow->waiting_primitives][1 + i], corners[i], slots);
    flow->scratch->primitive_ids[flow->waiting_primitives++] = id;

    uint32_t room =
        flow->stages->modes.invocations * flow->stages->last->primitives.output_vertices;
    if (flow->waiting_primitives == TP_VERTEX_BATCH ||
        (flow->waiting_primitives + 1) * room > MAX_EMITTED)
        flush_geometry(flow);
}

static void tessellate(struct flow *flow, const struct tp_record *const *corners,
                       uint32_t corner_count, uint32_t id)
{
    const struct tp_late_stages *stages = flow->stages;
    const struct tp_draw_state *state = flow->ready->setup->state;
    const struct tp_team *alone = flow->assembler->alone;
    struct late_scratch *scratch = flow->scratch;
    for (uint32_t i = 0; i < corner_count; i++)
        copy_record(&scratch->patch[1 + i], corners[i],
                    tp_shader_info(state->vertex_shader)->output_slots);

    struct tp_vertex_job job = tp_vertex_job_of(flow->assembler, flow->span);
    struct tp_compute_job control = {
        .context = job.context,
        .scratch = tp_team_scratch(alone, &alone->workers->workgroup, stages->control_scratch_B)};
    control.context.io =
        (struct tp_stage_io){scratch->patch, scratch->controlled, id, corner_count};
    if (!control.scratch)
        return;
    stages->control(&control);

    float levels[2][4];
    memcpy(levels, scratch->controlled[0].slots[TP_SLOT_OUTER_LEVELS], sizeof(levels[0]));
    memcpy(levels[1], scratch->controlled[0].slots[TP_SLOT_INNER_LEVELS], sizeof(levels[1]));
    tp_tessellate(&scratch->domain, &stages->modes, levels[0], levels[1]);

    job.context.io = (struct tp_stage_io){scratch->controlled, scratch->evaluated, id,
                                          stages->modes.output_vertices};
    job.count = scratch->domain.point_count;
    for (uint32_t i = 0; i < 3; i++)
        job.tess_coords[i] = scratch->domain.coords[i];
    stages->evaluate(&job);
    flow->statistics[TP_STATISTIC_PATCHES]++;
    flow->statistics[TP_STATISTIC_EVALUATION_INVOCATIONS] += job.count;

    corner_count = tp_tessellation_corner_count(&stages->modes);
    for (uint32_t i = 0; i < scratch->domain.primitive_count; i++) {
        const struct tp_record *points[3];
        for (uint32_t corner = 0; corner < corner_count; corner++)
            points[corner] = &scratch->evaluated[scratch->domain.primitives[i][corner]];
        pass_on(flow, points, corner_count, id,
                tp_shader_info(state->evaluation_shader)->output_slots);
    }
}

static void run_part(struct flow *flow, struct tp_span part)
{
    struct late_scratch *scratch = flow->scratch;
    const struct tp_draw_setup *setup = flow->ready->setup;
    uint32_t corner_count = part.segment->stream.topology.corner_count;
    struct tp_vertex_job job = tp_vertex_job_of(flow->assembler, part);
    job.context.io.outputs = scratch->shaded;
    job.count = tp_find_vertices(flow->assembler, part);
    setup->shade_vertices(&job);
    memcpy(scratch->shaded_corners, flow->assembler->scratch->corners,
           (size_t)part.count * corner_count * sizeof(uint16_t));

    for (uint32_t i = 0; i < part.count; i++) {
        const struct tp_record *corners[TP_MAX_PATCH_SIZE];
        for (uint32_t corner = 0; corner < corner_count; corner++)
            corners[corner] = &scratch->shaded[scratch->shaded_corners[i * corner_count + corner]];
        if (flow->stages->control)
            tessellate(flow, corners, corner_count, part.first + i);
        else
            pass_on(flow, corners, corner_count, part.first + i,
                    tp_shader_info(setup->state->vertex_shader)->output_slots);
    }
}

void tp_run_late_stages(struct tp_assembler *assembler, struct tp_span span)
{
    const struct tp_team *alone = assembler->alone;
    struct flow flow = {
        .assembler = assembler,
        .scratch = tp_team_scratch(alone, &alone->workers->records, sizeof(struct late_scratch)),
        .span = span,
        .ready = span.segment->ready,
        .stages = &span.segment->ready->setup->late_stages,
    };
    if (!flow.scratch)
        return;

    uint32_t end = span.first + span.count;
    for (struct tp_span part = span; part.first < end; part.first += part.count) {
        part.count =
            TP_MIN(end - part.first, MAX_RECORDS / span.segment->stream.topology.corner_count);
        run_part(&flow, part);
    }
    flush_geometry(&flow);
    flush_finished(&flow);
    for (uint32_t i = 0; i < TP_STATISTIC_COUNT; i++)
        tp_count(&span.segment->ready->counters, i, flow.statistics[i]);
}
