/* Shades a batch's vertices, assembles its primitives, and sorts them into bins. */
#include "tiler/geometry/batch.h"

#include "tiler/geometry/topology.h"

#include <string.h>

enum {
    MAX_VERTICES = 3 * TP_MAX_BATCH_PRIMITIVES + TP_VERTEX_BATCH,
    CACHE_SIZE = 16384,
};

struct vertex_scratch {
    struct tp_vertex_summary summaries[MAX_VERTICES];
    float clip_positions[MAX_VERTICES][4];
    float point_sizes[MAX_VERTICES];
    uint32_t indices[MAX_VERTICES]; /* of the vertices to shade */
    uint16_t corners[MAX_VERTICES]; /* of each primitive in turn, among those */
    uint16_t cache[CACHE_SIZE];     /* where an index may be already; never needs clearing */
    struct tp_piece pieces[TP_MAX_BATCH_PRIMITIVES];
};

/* Some primitives of one instance. */
struct span {
    const struct tp_segment *segment;
    uint32_t instance, first, count;
};

static inline uint32_t add_corner(struct vertex_scratch *scratch, uint32_t corner, uint32_t index,
                                  uint32_t vertex_count)
{
    uint16_t *cached = &scratch->cache[index % CACHE_SIZE];
    bool is_new = (*cached >= vertex_count) | (scratch->indices[*cached] != index);
    *cached = is_new ? (uint16_t)vertex_count : *cached;
    scratch->corners[corner] = *cached;
    scratch->indices[vertex_count] = index;
    return vertex_count + is_new;
}

/* Returns the number of different vertices. */
static uint32_t find_vertices(struct vertex_scratch *scratch, struct span span)
{
    const struct tp_segment segment = *span.segment;
    uint32_t corners = tp_corner_count(segment.topology);
    uint32_t offset = (uint32_t)segment.range.vertex_offset;
    uint32_t count = 0;

    if (segment.index_B && segment.topology == tp_list_topology(segment.topology)) {
        uint64_t first = segment.range.first + (uint64_t)span.first * corners;
        for (uint32_t i = 0; i < span.count * corners; i++)
            count = add_corner(scratch, i,
                               tp_read_index(segment.indices, segment.index_B, first + i) + offset,
                               count);
        return count;
    }
    for (uint32_t i = 0; i < span.count; i++) {
        for (uint32_t corner = 0; corner < corners; corner++) {
            uint64_t position = (uint64_t)segment.range.first +
                                tp_corner_position(segment.topology, span.first + i, corner);
            uint32_t index =
                segment.index_B ? tp_read_index(segment.indices, segment.index_B, position) + offset
                                : (uint32_t)position;
            count = add_corner(scratch, i * corners + corner, index, count);
        }
    }
    return count;
}

static const uint8_t *shade_vertices(struct vertex_scratch *scratch, struct span span,
                                     const struct tp_geometry_params *params,
                                     const struct tp_team *alone)
{
    const struct tp_segment *segment = span.segment;
    const struct tp_draw *draw = segment->ready->draw;
    const struct tp_draw_setup *setup = segment->ready->setup;
    uint32_t count = find_vertices(scratch, span);
    struct tp_vertex_job job = {
        .context = {.bindings = draw->bindings, .jit = params->jit, .view_index = segment->view},
        .buffers = draw->vertex_buffers,
        .indices = scratch->indices,
        .count = count,
        .instance_index = segment->range.first_instance + span.instance,
        .base_vertex =
            draw->index_B ? (uint32_t)segment->range.vertex_offset : segment->range.first,
        .base_instance = segment->range.first_instance,
        .draw_index = segment->draw_index,
        .vertices = tp_team_alloc(alone, params->lifetime,
                                  tp_round_up(count, TP_VERTEX_BATCH) * setup->vertex_B),
        .summaries = scratch->summaries,
        .clip_positions = scratch->clip_positions,
        .point_sizes = scratch->point_sizes,
    };
    memcpy(job.viewport_scale, setup->viewport_scale, sizeof(job.viewport_scale));
    memcpy(job.viewport_offset, setup->viewport_offset, sizeof(job.viewport_offset));
    if (job.vertices)
        setup->shade_vertices(&job);
    return (const uint8_t *)job.vertices;
}

bool tp_assembler_reserve(struct tp_assembler *assembler, uint32_t count)
{
    size_t capacity = (size_t)assembler->triangle_count + count + TP_MAX_BATCH_PRIMITIVES;
    struct tp_unbinned_triangle *triangles = tp_team_scratch(
        assembler->alone, &assembler->alone->workers->triangles, capacity * sizeof(*triangles));
    if (triangles)
        assembler->triangles = triangles;
    return triangles;
}

static void assemble(struct tp_assembler *assembler, const uint16_t *corners, struct span span,
                     uint16_t piece)
{
    const struct tp_draw_state *state = assembler->setup->state;
    const uint32_t corner_count = tp_corner_count(span.segment->topology);
    const uint32_t depth_planes = state->depth_clamp ? 0 : TP_OUTSIDE_NEAR | TP_OUTSIDE_FAR;
    const uint32_t rejects =
        ~(uint32_t)(TP_OUTSIDE_NEAR | TP_OUTSIDE_FAR | TP_OUTSIDE_GUARD_BAND) | depth_planes;
    const uint32_t clips = TP_OUTSIDE_GUARD_BAND | TP_OUTSIDE_CLIP | depth_planes;
    const bool fills_triangles = corner_count == 3 && state->polygon_mode == VK_POLYGON_MODE_FILL;
    const uint32_t last_layer = assembler->setup->layer_count - 1;

    for (uint32_t i = 0; i < span.count; i++, corners += corner_count) {
        /* A line's third vertex is its first, and a point's are all one. */
        struct tp_triangle triangle = {
            .vertices = {corners[0], corners[corner_count > 1], corners[corner_count == 3 ? 2 : 0]},
            .piece = piece,
            .primitive_id = span.first + i,
        };
        const struct tp_vertex_summary *a = &assembler->summaries[triangle.vertices[0]];
        const struct tp_vertex_summary *b = &assembler->summaries[triangle.vertices[1]];
        const struct tp_vertex_summary *c = &assembler->summaries[triangle.vertices[2]];
        if (a->outcode & b->outcode & c->outcode & rejects)
            continue;
        triangle.layer = span.segment->view + TP_MIN(a->layer, last_layer);
        if (!fills_triangles || (a->outcode | b->outcode | c->outcode) & clips) {
            tp_assemble_slowly(assembler, triangle, corner_count);
            continue;
        }

        const int32_t x[3] = {a->x, b->x, c->x};
        const int32_t y[3] = {a->y, b->y, c->y};
        int64_t area = tp_signed_area(x, y);
        bool back_facing = tp_is_back_facing(state, area);
        triangle.back_facing = back_facing;
        tp_assembler_add(assembler, triangle, x, y,
                         (area != 0) & !tp_is_culled(state, back_facing));
    }
}

#define FOR_EACH_BIN(bin, unbinned, cells)                                              \
    for (int32_t y_ = (unbinned)->first_cell[1]; y_ <= (unbinned)->last_cell[1]; y_++)  \
        for (int32_t row_ = (y_ - (cells).y0) * ((cells).x1 - (cells).x0) - (cells).x0, \
                     (bin) = row_ + (unbinned)->first_cell[0];                          \
             (bin) <= row_ + (unbinned)->last_cell[0]; (bin)++)

/* A counting sort. */
static void sort_into_bins(struct tp_batch *batch, const struct tp_assembler *assembler,
                           enum tp_lifetime lifetime)
{
    const struct tp_unbinned_triangle *first = assembler->triangles;
    const struct tp_unbinned_triangle *end = first + assembler->triangle_count;
    struct tp_rect cells = {INT32_MAX, INT32_MAX, 0, 0};
    uint32_t first_layer = UINT32_MAX;
    uint32_t last_layer = 0;
    for (const struct tp_unbinned_triangle *t = first; t < end; t++) {
        cells = (struct tp_rect){
            TP_MIN(cells.x0, t->first_cell[0]), TP_MIN(cells.y0, t->first_cell[1]),
            TP_MAX(cells.x1, t->last_cell[0] + 1), TP_MAX(cells.y1, t->last_cell[1] + 1)};
        first_layer = TP_MIN(first_layer, (uint32_t)t->triangle.layer);
        last_layer = TP_MAX(last_layer, (uint32_t)t->triangle.layer);
    }

    /* Each count is two places on, so that filling a bin turns its start into the next one's. */
    size_t bin_count = (uint32_t)(cells.x1 - cells.x0) * (uint32_t)(cells.y1 - cells.y0);
    uint32_t *starts =
        tp_team_alloc(assembler->alone, lifetime, (bin_count + 2) * sizeof(uint32_t));
    if (!starts)
        return;
    memset(starts, 0, (bin_count + 2) * sizeof(uint32_t));
    for (const struct tp_unbinned_triangle *t = first; t < end; t++) {
        FOR_EACH_BIN (bin, t, cells)
            starts[bin + 2]++;
    }
    size_t total = 0;
    for (size_t i = 2; i < bin_count + 2; i++) {
        total += starts[i];
        starts[i] = (uint32_t)total;
    }
    struct tp_triangle *binned = tp_team_alloc(
        assembler->alone, lifetime, total > UINT32_MAX ? SIZE_MAX : total * sizeof(*binned));
    if (!binned)
        return;
    for (const struct tp_unbinned_triangle *t = first; t < end; t++) {
        FOR_EACH_BIN (bin, t, cells)
            binned[starts[bin + 1]++] = t->triangle;
    }

    batch->cells = cells;
    batch->bin_starts = starts;
    batch->triangles = binned;
    batch->first_layer = first_layer;
    batch->last_layer = last_layer;
}

static const void *keep(const struct tp_team *alone, enum tp_lifetime lifetime, const void *scratch,
                        size_t size_B)
{
    void *kept = tp_team_alloc(alone, lifetime, size_B);
    return kept && size_B ? memcpy(kept, scratch, size_B) : kept;
}

void tp_batch_run(struct tp_batch *batch, const struct tp_geometry_params *params,
                  const struct tp_team *alone)
{
    struct vertex_scratch *scratch =
        tp_team_scratch(alone, &alone->workers->vertices, sizeof(*scratch));
    struct tp_assembler assembler = {.alone = alone};
    if (!scratch || !tp_assembler_reserve(&assembler, 0))
        return;
    assembler.summaries = scratch->summaries;
    assembler.clip_positions = (const float(*)[4])scratch->clip_positions;
    assembler.point_sizes = scratch->point_sizes;

    struct span span = {
        .segment = batch->first_segment,
        .instance = (uint32_t)(batch->first_primitive / batch->first_segment->primitive_count),
        .first = (uint32_t)(batch->first_primitive % batch->first_segment->primitive_count),
    };
    uint16_t piece_count = 0;
    for (uint32_t left = batch->primitive_count; left;
         left -= span.count, span.first = 0, span.instance++) {
        if (span.instance == span.segment->range.instance_count)
            span = (struct span){.segment = span.segment->next};
        span.count = TP_MIN(left, span.segment->primitive_count - span.first);

        assembler.setup = span.segment->ready->setup;
        assembler.bounds = tp_rect_intersect(params->bounds, assembler.setup->scissor);
        assembler.vertices = shade_vertices(scratch, span, params, alone);
        if (!assembler.vertices)
            return;
        if (assembler.setup->shade_fragments)
            assemble(&assembler, scratch->corners, span, piece_count);
        scratch->pieces[piece_count++] = (struct tp_piece){span.segment, assembler.vertices};
    }

    batch->pieces =
        keep(alone, params->lifetime, scratch->pieces, piece_count * sizeof(struct tp_piece));
    batch->corners =
        (const struct tp_corner(*)[3])keep(alone, params->lifetime, alone->workers->corners.memory,
                                           assembler.corner_count * sizeof(struct tp_corner[3]));
    if (batch->pieces && batch->corners && assembler.triangle_count)
        sort_into_bins(batch, &assembler, params->lifetime);
}
