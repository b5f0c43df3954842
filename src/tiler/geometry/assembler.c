/* Turns shaded vertices into triangles, and sorts those into bins. */
#include "tiler/geometry/batch.h"

#include <string.h>

enum {
    /* Leaves room in struct tp_triangle for all that one more piece can add. */
    CORNER_GOAL = 1 << 17,
    /* Copies of triangles in a batch's bins, beyond the four that a small one may need. */
    MAX_EXTRA_COPIES = 1 << 18,
};

bool tp_assembler_reserve(struct tp_assembler *assembler, uint32_t count)
{
    size_t capacity = (size_t)assembler->triangle_count + count + TP_MAX_BATCH_PRIMITIVES;
    struct tp_unbinned_triangle *triangles = tp_team_scratch(
        assembler->alone, &assembler->alone->workers->triangles, capacity * sizeof(*triangles));
    if (triangles)
        assembler->triangles = triangles;
    return triangles;
}

static void select_viewport(struct tp_assembler *assembler, uint32_t index)
{
    assembler->viewport = &assembler->setup->viewports[index];
    assembler->bounds =
        tp_rect_intersect(assembler->params->bounds, assembler->setup->windows[index].scissor);
}

/* Returns how many primitives are not wholly outside the view. */
TP_FOR_EACH_PROCESSOR static uint32_t assemble(struct tp_assembler *assembler, struct tp_span span,
                                               const uint32_t *ids)
{
    const struct tp_draw_state *state = assembler->setup->state;
    const struct tp_vertex_summary *summaries = assembler->scratch->summaries;
    const uint16_t *corners = assembler->scratch->corners;
    const uint32_t corner_count = assembler->setup->corner_count;
    const uint32_t depth_planes = state->depth_clip ? TP_OUTSIDE_NEAR | TP_OUTSIDE_FAR : 0;
    const uint32_t rejects =
        ~(uint32_t)(TP_OUTSIDE_NEAR | TP_OUTSIDE_FAR | TP_OUTSIDE_GUARD_BAND) | depth_planes;
    const uint32_t clips = TP_OUTSIDE_GUARD_BAND | TP_OUTSIDE_CLIP | depth_planes;
    const bool fills_triangles = corner_count == 3 && state->polygon_mode == VK_POLYGON_MODE_FILL;
    const uint32_t last_layer = assembler->setup->layer_count - 1;

    /* The provoking vertex goes first. A line's third vertex is its first, and a point's are all
     * one. */
    const uint32_t first = state->provokes_last ? corner_count - 1 : 0;
    const uint32_t second = (first + 1) % corner_count;
    const uint32_t third = (first + 2) % corner_count;
    uint32_t rejected = 0;

    select_viewport(assembler, 0);
    for (uint32_t i = 0; i < span.count; i++, corners += corner_count) {
        const uint16_t vertices[] = {corners[first], corners[second], corners[third]};
        const struct tp_vertex_summary *a = &summaries[vertices[0]];
        const struct tp_vertex_summary *b = &summaries[vertices[1]];
        const struct tp_vertex_summary *c = &summaries[vertices[2]];
        if (a->outcode & b->outcode & c->outcode & rejects) {
            rejected++;
            continue;
        }
        if (assembler->setup->selects_viewport)
            select_viewport(assembler, a->viewport);

        const int32_t x[3] = {a->x, b->x, c->x};
        const int32_t y[3] = {a->y, b->y, c->y};
        bool is_simple = fills_triangles && !((a->outcode | b->outcode | c->outcode) & clips);
        int64_t area = is_simple ? tp_signed_area(x, y) : 0;
        bool back_facing = is_simple && tp_is_back_facing(state, area);
        /* Whole patches of a mesh face away, so this branch is predicted well. */
        if (is_simple && (area == 0 || tp_is_culled(state, back_facing)))
            continue;

        struct tp_rect pixels =
            is_simple ? tp_assembler_pixels(assembler, x, y) : (struct tp_rect){0};
        *tp_assembler_next(assembler) = (struct tp_triangle){
            .vertices = {vertices[0], vertices[1], vertices[2]},
            .piece = (uint16_t)assembler->piece_count,
            .primitive_id = ids ? ids[i] : span.first + i,
            .layer = span.segment->view + TP_MIN((uint32_t)a->layer, last_layer),
            .back_facing = back_facing,
            .is_occluder = tp_assembler_occludes(assembler, pixels),
        };
        if (is_simple)
            tp_assembler_add(assembler, pixels, true);
        else
            tp_assemble_slowly(assembler, *tp_assembler_next(assembler), corner_count);
    }
    return span.count - rejected;
}

#define FOR_EACH_BIN(bin, unbinned, cells)                                              \
    for (int32_t y_ = (unbinned)->first_cell[1]; y_ <= (unbinned)->last_cell[1]; y_++)  \
        for (int32_t row_ = (y_ - (cells).y0) * ((cells).x1 - (cells).x0) - (cells).x0, \
                     (bin) = row_ + (unbinned)->first_cell[0];                          \
             (bin) <= row_ + (unbinned)->last_cell[0]; (bin)++)

/* Doubles the size of the bins until large triangles are copied into few enough of them. Returns
 * how often. */
static uint32_t enlarge_bins(const struct tp_assembler *assembler)
{
    struct tp_unbinned_triangle *first = assembler->triangles,
                                *end = first + assembler->triangle_count;
    for (uint32_t shift = 0;; shift++) {
        uint64_t copies = 0;
        for (const struct tp_unbinned_triangle *t = first; t < end; t++)
            copies += (uint64_t)(t->last_cell[0] - t->first_cell[0] + 1) *
                      (uint64_t)(t->last_cell[1] - t->first_cell[1] + 1);
        if (copies <= 4 * (uint64_t)assembler->triangle_count + MAX_EXTRA_COPIES)
            return shift;
        for (struct tp_unbinned_triangle *t = first; t < end; t++) {
            for (size_t axis = 0; axis < 2; axis++) {
                t->first_cell[axis] /= 2;
                t->last_cell[axis] /= 2;
            }
        }
    }
}

static size_t bin_count_of(struct tp_rect bins)
{
    return (size_t)(bins.x1 - bins.x0) * (size_t)(bins.y1 - bins.y0);
}

/* A counting sort. */
static void sort_into_bins(struct tp_batch *batch, const struct tp_assembler *assembler,
                           enum tp_lifetime lifetime)
{
    const struct tp_unbinned_triangle *first = assembler->triangles;
    const struct tp_unbinned_triangle *end = first + assembler->triangle_count;
    struct tp_rect cells = {INT32_MAX, INT32_MAX, 0, 0};
    uint32_t first_layer = UINT32_MAX;
    uint32_t last_layer = 0;
    bool has_occluders = false;
    for (const struct tp_unbinned_triangle *t = first; t < end; t++) {
        cells = (struct tp_rect){
            TP_MIN(cells.x0, t->first_cell[0]), TP_MIN(cells.y0, t->first_cell[1]),
            TP_MAX(cells.x1, t->last_cell[0] + 1), TP_MAX(cells.y1, t->last_cell[1] + 1)};
        has_occluders |= t->triangle.is_occluder;
        first_layer = TP_MIN(first_layer, (uint32_t)t->triangle.layer);
        last_layer = TP_MAX(last_layer, (uint32_t)t->triangle.layer);
    }

    uint32_t shift = bin_count_of(cells) * assembler->triangle_count > MAX_EXTRA_COPIES
                         ? enlarge_bins(assembler)
                         : 0;
    const struct tp_rect bins = tp_bins_at(cells, shift);

    /* Each count is two places on, so that filling a bin turns its start into the next one's. */
    size_t bin_count = bin_count_of(bins);
    uint32_t *starts =
        tp_team_alloc(assembler->alone, lifetime, (bin_count + 2) * sizeof(uint32_t));
    if (!starts)
        return;
    memset(starts, 0, (bin_count + 2) * sizeof(uint32_t));
    for (const struct tp_unbinned_triangle *t = first; t < end; t++) {
        FOR_EACH_BIN (bin, t, bins)
            starts[bin + 2]++;
    }
    size_t total = 0;
    for (size_t i = 2; i < bin_count + 2; i++) {
        total += starts[i];
        starts[i] = (uint32_t)total;
    }
    struct tp_triangle *binned = tp_team_alloc(assembler->alone, lifetime, total * sizeof(*binned));
    if (!binned)
        return;
    for (const struct tp_unbinned_triangle *t = first; t < end; t++) {
        FOR_EACH_BIN (bin, t, bins)
            binned[starts[bin + 1]++] = t->triangle;
    }

    batch->bins = bins;
    batch->bin_shift = shift;
    batch->bin_starts = starts;
    batch->triangles = binned;
    batch->first_layer = first_layer;
    batch->last_layer = last_layer;
    batch->has_occluders = has_occluders;
}

static const void *keep(const struct tp_team *alone, enum tp_lifetime lifetime, const void *scratch,
                        size_t size_B)
{
    void *kept = tp_team_alloc(alone, lifetime, size_B);
    return kept && size_B ? memcpy(kept, scratch, size_B) : kept;
}

void tp_assembler_finish(struct tp_assembler *assembler)
{
    const struct tp_team *alone = assembler->alone;
    enum tp_lifetime lifetime = assembler->params->lifetime;
    struct tp_batch *batch = assembler->batch;
    batch->pieces = keep(alone, lifetime, assembler->scratch->pieces,
                         assembler->piece_count * sizeof(struct tp_piece));
    batch->corners =
        (const struct tp_corner(*)[3])keep(alone, lifetime, alone->workers->corners.memory,
                                           assembler->corner_count * sizeof(struct tp_corner[3]));
    if (batch->pieces && batch->corners && assembler->triangle_count)
        sort_into_bins(batch, assembler, lifetime);
    assembler->piece_count = assembler->triangle_count = assembler->corner_count = 0;
}

/* Tessellation and geometry shaders can make more than one batch holds. */
static bool make_room(struct tp_assembler *assembler)
{
    if (assembler->piece_count == TP_MAX_BATCH_PRIMITIVES ||
        assembler->corner_count > CORNER_GOAL) {
        struct tp_batch *overflow =
            tp_team_alloc(assembler->alone, assembler->params->lifetime, sizeof(*overflow));
        if (!overflow)
            return false;
        tp_assembler_finish(assembler);
        *overflow = (struct tp_batch){0};
        assembler->batch = assembler->batch->overflow = overflow;
    }
    return tp_assembler_reserve(assembler, 0);
}

void tp_assemble_piece(struct tp_assembler *assembler, struct tp_span span, tp_vertex_fn shade,
                       struct tp_vertex_job *job, const uint32_t *ids)
{
    const struct tp_ready_draw *ready = span.segment->ready;
    const size_t room = tp_round_up(job->count, TP_VERTEX_BATCH), vertex_B = ready->setup->vertex_B;
    if (!make_room(assembler))
        return;
    job->vertices = tp_team_alloc(assembler->alone, assembler->params->lifetime, room * vertex_B);
    job->summaries = assembler->scratch->summaries;
    job->clip_positions = assembler->scratch->clip_positions;
    job->point_sizes = assembler->scratch->point_sizes;
    if (!job->vertices)
        return;
    shade(job);
    /* Most of it, for a small draw. */
    tp_team_shrink(assembler->alone, assembler->params->lifetime, (room - job->count) * vertex_B);
    if (!ready->setup->shade_fragments)
        return;

    assembler->setup = ready->setup;
    assembler->may_occlude = ready->uses_coarse_depth && ready->setup->is_occluder;
    assembler->vertices = (const uint8_t *)job->vertices;
    const struct tp_counters *counters = &span.segment->ready->counters;
    tp_count(counters, TP_STATISTIC_CLIPPER_INPUTS, span.count);
    tp_count(counters, TP_STATISTIC_CLIPPER_OUTPUTS, assemble(assembler, span, ids));
    assembler->scratch->pieces[assembler->piece_count++] =
        (struct tp_piece){span.segment, assembler->vertices};
}
