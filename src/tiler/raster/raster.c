#include "tiler/raster/raster.h"

#include "check/trace/trace.h"
#include "tiler/raster/bins.h"
#include "tiler/raster/coarse_depth.h"
#include "tiler/raster/coverage.h"
#include "tiler/raster/packer.h"

#include <math.h>

/* Up to this size a triangle is taken apart into quads; beyond it, whole blocks are looked for. */
enum {
    SMALL_PIXELS = TP_ZONE_SIZE,
    PREFETCH_DISTANCE = 6,
};

struct rasterizer {
    struct tp_packer packer;
    struct tp_fragment_job job;
    const struct tp_tile_region *region;

    bool packs_primitives;
    struct tp_coarse_depth coarse;

    /* The draw that the packets belong to */
    const struct tp_segment *segment;
    const struct tp_draw_setup *setup;
    uint32_t viewport;
    struct tp_rect bounds;
    uint64_t sample_mask;
    bool tests_coarse_depth;
};

static void count_fragments(const struct rasterizer *r)
{
    uint64_t count = 0;
    for (const struct tp_packet *packet = r->packer.packets;
         packet < r->packer.packets + r->packer.packet_count; packet++) {
        uint32_t lanes = tp_packet_lanes(packet);
        for (uint32_t block = 0; block < TP_MAX(packet->run, 1u); block++) {
            TP_FOR_EACH_BIT (lane, lanes) { /* rule R3 */
                int32_t x = packet->x[lane / 4] + (int32_t)(4 * block + lane % 2);
                int32_t y = packet->y[lane / 4] + (int32_t)(lane / 2 % 2);
                count += !tp_rect_is_empty(tp_rect_intersect(r->region->buffer->view.writable,
                                                             (struct tp_rect){x, y, x + 1, y + 1}));
            }
        }
    }
    tp_count(&r->segment->ready->counters, TP_STATISTIC_FRAGMENT_INVOCATIONS, count);
}

static void flush(struct rasterizer *r)
{
    if (r->packer.packet_count) {
        r->job.packet_count = r->packer.packet_count;
        r->job.packets = r->packer.packets;
        if (r->setup->takes_pairs)
            tp_packer_shade_pairs(&r->packer, r->setup->shade_fragments, &r->job);
        else
            r->setup->shade_fragments(&r->job);
        if (r->segment->ready->counters.statistics && r->setup->state->fragment_shader)
            count_fragments(r);
        if (r->segment->ready->counters.trace)
            tp_trace_fragments(r->segment->ready->counters.trace, r->region, r->setup,
                               r->packer.packets, r->packer.packet_count);
    }
    tp_packer_clear(&r->packer);
}

static void end_draw(struct rasterizer *r)
{
    flush(r);
    if (r->job.samples_passed)
        atomic_fetch_add_explicit(r->segment->ready->counters.occlusion, r->job.samples_passed,
                                  memory_order_relaxed);
    r->job.samples_passed = 0;
}

static uint8_t *target_slice(const struct rasterizer *r, uint32_t plane)
{
    return plane == TP_NO_PLANE ? NULL : tp_tile_slice(r->region, plane, 0);
}

static void select_viewport(struct rasterizer *r, uint32_t index)
{
    const struct tp_window *window = &r->setup->windows[index];
    flush(r);
    r->viewport = index;
    r->bounds = tp_rect_intersect(r->region->rect, window->scissor);
    memcpy(r->job.depth_range, window->depth_range, sizeof(window->depth_range));
}

static void begin_draw(struct rasterizer *r, const struct tp_segment *segment)
{
    const struct tp_draw_setup *setup = segment->ready->setup;

    struct tp_fragment_job *job = &r->job;
    r->segment = segment;
    r->tests_coarse_depth = r->coarse.has_occluders && segment->ready->uses_coarse_depth;
    job->context.bindings = segment->ready->draw->bindings;
    job->context.observer = segment->ready->observer;
    job->context.command = segment->ready->draw->name;
    job->context.view_index = segment->view;
    job->layer = r->region->layer - segment->view;
    if (r->setup && setup == r->setup)
        return;

    r->setup = setup;
    select_viewport(r, 0);
    r->sample_mask = 0;
    TP_FOR_EACH_BIT (sample, setup->sample_mask & tp_low_bits(setup->sample_count))
        r->sample_mask |= UINT64_C(0xffff) << 16 * sample;

    for (uint32_t i = 0; i < TP_MAX_COLOR_ATTACHMENTS; i++)
        job->colors[i] = target_slice(r, setup->targets.colors[i]);
    job->depth = target_slice(r, setup->targets.depth);
    job->stencil = target_slice(r, setup->targets.stencil);
    memcpy(job->blend_constants, setup->blend_constants, sizeof(job->blend_constants));
    memcpy(job->depth_bounds, setup->depth_bounds, sizeof(job->depth_bounds));
    memcpy(job->stencil_values, setup->stencil_values, sizeof(job->stencil_values));
}

/* The quads added from now on are this triangle's. */
TP_ALWAYS_INLINE void set_up(struct rasterizer *r, const struct tp_shape *shape)
{
    struct tp_planes planes = tp_shape_planes(shape);
    /* The general path has applied its own. */
    if (r->setup->has_depth_bias && !shape->corners) {
        float largest =
            fmaxf(shape->vertices[0]->z, fmaxf(shape->vertices[1]->z, shape->vertices[2]->z));
        planes.at_anchor[TP_PLANE_Z] += tp_depth_bias(
            r->setup, fmaxf(fabsf(planes.per_x[TP_PLANE_Z]), fabsf(planes.per_y[TP_PLANE_Z])),
            largest);
    }

    struct tp_primitive *primitive = tp_packer_next_primitive(&r->packer);
    memcpy(primitive->at_anchor, &planes.at_anchor, sizeof(planes.at_anchor));
    memcpy(primitive->per_x, &planes.per_x, sizeof(planes.per_x));
    memcpy(primitive->per_y, &planes.per_y, sizeof(planes.per_y));
    memcpy(primitive->w, &planes.w, sizeof(planes.w));
    memcpy(primitive->anchor, planes.anchor, sizeof(planes.anchor));
    primitive->back_facing = shape->triangle->back_facing;
    primitive->id = shape->triangle->primitive_id;
    for (uint32_t i = 0; i < 3; i++)
        primitive->vertices[i] = shape->vertices[i];
}

/* `step` takes the edge functions from their origin to the stamp at (x, y). */
TP_ALWAYS_INLINE uint64_t cover(const struct rasterizer *r, const struct tp_shape *shape,
                                const struct tp_edges *edges, tp_i32x4 step, int32_t x, int32_t y,
                                uint32_t sample_count)
{
    uint64_t inside = tp_stamp_inside(shape->pixels, x, y);
    uint64_t coverage = 0;
    for (uint32_t sample = 0; sample < sample_count; sample++)
        coverage |= (tp_stamp_coverage(edges, edges->at_origin[sample] + step) & inside)
                    << 16 * sample;
    return (sample_count == 1 ? coverage * TP_EACH_SAMPLE : coverage) & r->sample_mask;
}

/* A bit at the first lane of each quad that is touched. */
TP_ALWAYS_INLINE uint32_t covered_quads(uint64_t coverage)
{
    uint32_t lanes = tp_covered_lanes(coverage);
    lanes |= lanes >> 1;
    return (lanes | lanes >> 2) & 0x1111;
}

TP_ALWAYS_INLINE void add_quads(struct rasterizer *r, int32_t x, int32_t y, uint64_t coverage)
{
    TP_FOR_EACH_BIT (lane, covered_quads(coverage))
        tp_packer_add_quad(&r->packer, x + (int32_t)(lane >> 1 & 2), y + (int32_t)(lane >> 2 & 2),
                           coverage >> lane & 15 * TP_EACH_SAMPLE);
}

/* Stamps start at the triangle's first quad, so one is usually enough. */
TP_ALWAYS_INLINE void draw_small(struct rasterizer *r, const struct tp_shape *shape,
                                 uint32_t sample_count)
{
    if (r->tests_coarse_depth && tp_coarse_depth_hides(&r->coarse, shape, r->setup))
        return;
    bool is_set_up = false;
    struct tp_rect pixels = shape->pixels;
    struct tp_edges edges;
    tp_edges_init(&edges, shape->x, shape->y, pixels.x0 & ~1, pixels.y0 & ~1, sample_count);

    tp_i32x4 row = {0};
    for (int32_t y = pixels.y0 & ~1; y < pixels.y1; y += 4, row += 4 * edges.per_y) {
        tp_i32x4 step = row;
        for (int32_t x = pixels.x0 & ~1; x < pixels.x1; x += 4, step += 4 * edges.per_x) {
            uint64_t coverage = cover(r, shape, &edges, step, x, y, sample_count);
            if (!coverage)
                continue;
            if (!is_set_up)
                set_up(r, shape);
            is_set_up = true;
            add_quads(r, x, y, coverage);
        }
    }
}

/* A bit for each block of a row that lies between two pixels, counted from the block at `origin`.
 */
TP_ALWAYS_INLINE uint32_t blocks_between(int32_t origin, int32_t first, int32_t end)
{
    return (uint32_t)(tp_low_bits((uint32_t)(end - origin) / 4) &
                      ~tp_low_bits((uint32_t)(first + 3 - origin) / 4));
}

/* From a bit for each zone of a row to one for each block. */
TP_ALWAYS_INLINE uint32_t zones_to_blocks(uint32_t zones)
{
    zones = (zones | zones << 4) & 0x0f0f;
    zones = (zones | zones << 2) & 0x3333;
    return 3 * ((zones | zones << 1) & 0x5555);
}

/* A row of blocks is classified at once, which spares a branch for each that would be mispredicted.
 */
TP_ALWAYS_INLINE void draw_large(struct rasterizer *r, const struct tp_shape *shape,
                                 uint32_t sample_count)
{
    const struct tp_rect pixels = shape->pixels;
    const int32_t left = pixels.x0 & ~3;
    const uint32_t touched = blocks_between(left, left, pixels.x1 + 3);
    const uint32_t enclosed = blocks_between(left, pixels.x0, pixels.x1);
    const uint64_t hidden =
        r->tests_coarse_depth ? tp_coarse_depth_test(&r->coarse, shape, r->setup) : 0;
    if (hidden == UINT64_MAX)
        return;

    struct tp_edges edges;
    tp_edges_init(&edges, shape->x, shape->y, left, pixels.y0 & ~3, sample_count);
    const tp_i32x4 least = tp_edges_extreme(&edges, sample_count, 4, false);
    const tp_i32x4 most = tp_edges_extreme(&edges, sample_count, 4, true);
    set_up(r, shape);

    tp_i32x4 row = {0};
    for (int32_t y = pixels.y0 & ~3; y < pixels.y1; y += 4, row += 4 * edges.per_y) {
        uint32_t outside = zones_to_blocks((uint8_t)(hidden >> y % TP_CELL_SIZE / TP_ZONE_SIZE *
                                                                   TP_ZONES_PER_ROW)) >>
                           left % TP_CELL_SIZE / 4;
        uint32_t crossed = y >= pixels.y0 && y + 4 <= pixels.y1 ? ~enclosed : UINT32_MAX;
        for (int32_t block = 0; touched >> block; block += 4) {
            tp_i32x4 offsets = 4 * (block + (tp_i32x4){0, 1, 2, 3});
            offsets &= offsets < TP_CELL_SIZE;
            outside |= tp_sign_bits(tp_edges_along_row(&edges, most + row, offsets)) << block;
            crossed |= tp_sign_bits(tp_edges_along_row(&edges, least + row, offsets)) << block;
        }

        for (uint32_t whole = touched & ~outside & ~crossed; whole;
             whole &= whole + (whole & -whole)) {
            int32_t first = __builtin_ctz(whole);
            tp_packer_add_blocks(&r->packer, left + 4 * first, y, r->sample_mask,
                                 (uint32_t)__builtin_ctz(~(whole >> first)));
        }
        TP_FOR_EACH_BIT (block, touched & ~outside & crossed) {
            int32_t x = left + 4 * (int32_t)block;
            uint64_t coverage =
                cover(r, shape, &edges, row + (x - left) * edges.per_x, x, y, sample_count);
            if (covered_quads(coverage) == 0x1111)
                tp_packer_add_blocks(&r->packer, x, y, coverage, 1);
            else
                add_quads(r, x, y, coverage);
        }
    }
}

TP_ALWAYS_INLINE void draw(struct rasterizer *r, const struct tp_batch *batch,
                           const struct tp_triangle *triangle, uint32_t sample_count)
{
    struct tp_shape shape = tp_shape_read(batch, triangle, r->setup->vertex_B);
    if (r->setup->selects_viewport) {
        /* It is the last slot of all. */
        uint32_t viewport =
            (uint32_t)shape.vertices[0][tp_bit_count(r->setup->vertex_slots)].x % TP_MAX_VIEWPORTS;
        if (viewport != r->viewport)
            select_viewport(r, viewport);
    }
    shape.pixels = tp_rect_intersect(tp_pixel_bounds(shape.x, shape.y, sample_count), r->bounds);
    if (tp_rect_is_empty(shape.pixels))
        return;

    if (TP_MAX(shape.pixels.x1 - shape.pixels.x0, shape.pixels.y1 - shape.pixels.y0) <=
        SMALL_PIXELS) {
        draw_small(r, &shape, sample_count);
    } else {
        /* A copy, so that the common case can keep the original in registers. */
        struct tp_shape large = shape;
        draw_large(r, &large, sample_count);
    }
    if (tp_packer_is_full(&r->packer) || !r->packs_primitives)
        flush(r);
}

/* Another thread may have written what a triangle points to, or the cache has long lost it. */
TP_ALWAYS_INLINE void prefetch(const struct rasterizer *r, struct tp_bin bin,
                               const struct tp_triangle *triangle)
{
    if (bin.end - triangle <= PREFETCH_DISTANCE)
        return;
    const struct tp_triangle *ahead = triangle + PREFETCH_DISTANCE;
    const struct tp_piece *piece = &bin.batch->pieces[ahead->piece];
    for (uint32_t i = 0; i < 3; i++)
        __builtin_prefetch(piece->vertices + (size_t)ahead->vertices[i] * r->setup->vertex_B);
}

TP_FOR_EACH_PROCESSOR static void draw_bin(struct rasterizer *r, struct tp_bin bin)
{
    for (const struct tp_triangle *triangle = bin.first; triangle < bin.end; triangle++) {
        if (triangle->layer != r->region->layer)
            continue;
        const struct tp_segment *segment = bin.batch->pieces[triangle->piece].segment;
        if (!r->setup || segment != r->segment) {
            end_draw(r);
            begin_draw(r, segment);
        }
        prefetch(r, bin, triangle);
        if (r->setup->coverage_samples == 1)
            draw(r, bin.batch, triangle, 1);
        else
            draw(r, bin.batch, triangle, r->setup->coverage_samples);
    }
}

static void add_occluders(struct rasterizer *r, struct tp_bin bin)
{
    for (const struct tp_triangle *triangle = bin.first; triangle < bin.end; triangle++) {
        if (!triangle->is_occluder || triangle->layer != r->region->layer)
            continue;
        const struct tp_draw_setup *setup =
            bin.batch->pieces[triangle->piece].segment->ready->setup;
        struct tp_shape shape = tp_shape_read(bin.batch, triangle, setup->vertex_B);
        shape.pixels = setup->windows[0].scissor;
        tp_coarse_depth_add(&r->coarse, &shape, setup);
    }
}

static void visit_bins(struct rasterizer *r, struct tp_bin_reader reader,
                       void (*visit)(struct rasterizer *, struct tp_bin))
{
    struct tp_bin bins[TP_BINS_AT_ONCE];
    for (uint32_t count; (count = tp_read_bins(&reader, bins));) {
        for (uint32_t i = 0; i < count && !tp_is_overdue(r->job.context.deadline); i++)
            visit(r, bins[i]);
    }
}

void tp_rasterize(const struct tp_geometry *geometry, const struct tp_tile_region *region,
                  const struct tp_shader_context *context, const struct tp_team *alone)
{
    struct rasterizer *r = tp_team_scratch(alone, &alone->workers->rasterizer, sizeof(*r));
    if (!r)
        return;
    const struct tp_tile_buffer *buffer = region->buffer;
    r->region = region;

    r->packs_primitives = !(tp_jit_settings(context->jit)->debug & TP_DEBUG_NO_PACKING);
    r->segment = NULL;
    r->setup = NULL;
    r->job = (struct tp_fragment_job){
        .context = *context,
        .tile_layer = region->layer - buffer->first_layer,
        .slice_texels = buffer->view.slice_texels,
    };
    if (geometry->batch_count)
        r->job.context.deadline = geometry->batches->first_segment->ready->counters.deadline;
    r->packer.origin_x = buffer->view.origin_x;
    r->packer.origin_y = buffer->view.origin_y;
    r->packer.blocks_per_row = buffer->view.blocks_per_row;
    tp_packer_clear(&r->packer);

    r->coarse.has_occluders = false;
    r->coarse.x = region->rect.x0 & -TP_CELL_SIZE;
    r->coarse.y = region->rect.y0 & -TP_CELL_SIZE;
    struct tp_bin_reader reader = {geometry, region, alone->spill, .wants_occluders = true};
    visit_bins(r, reader, add_occluders);
    reader.wants_occluders = false;
    visit_bins(r, reader, draw_bin);
    end_draw(r);
}
