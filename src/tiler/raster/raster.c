#include "tiler/raster/raster.h"

#include "check/trace/trace.h"
#include "tiler/raster/coverage.h"
#include "tiler/raster/packer.h"

#include <math.h>

/* The functions marked so are inlined once for one sample and once for several. */
#define INLINE static inline __attribute__((always_inline))

/* Up to this size a triangle is taken apart into quads; beyond it, whole blocks are looked for. */
enum {
    SMALL_PIXELS = 8
};

typedef float f32x4 __attribute__((vector_size(16)));

struct rasterizer {
    struct tp_packer packer;
    struct tp_fragment_job job;
    const struct tp_tile_region *region;
    bool packs_primitives;

    /* The draw that the packets belong to */
    const struct tp_segment *segment;
    const struct tp_draw_setup *setup;
    uint32_t viewport;
    struct tp_rect bounds;
    uint64_t sample_mask;
};

/* A triangle being drawn. */
struct shape {
    const struct tp_triangle *triangle;
    const struct tp_corner *corners; /* optional */
    const struct tp_vertex *vertices[3];
    int32_t x[3], y[3];
    struct tp_rect pixels;
    bool is_set_up;
};

static void count_fragments(const struct rasterizer *r)
{
    uint64_t count = 0;
    for (const struct tp_packet *packet = r->packer.packets;
         packet < r->packer.packets + r->packer.packet_count; packet++) {
        uint64_t coverage;
        memcpy(&coverage, packet->coverage, sizeof(coverage));
        uint32_t lanes = tp_covered_lanes(coverage);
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
    const struct tp_draw_state *state = setup->state;
    struct tp_fragment_job *job = &r->job;
    r->segment = segment;
    job->context.bindings = segment->ready->draw->bindings;
    job->context.observer = segment->ready->observer;
    job->context.view_index = segment->view;
    job->layer = r->region->layer - segment->view;
    if (setup == r->setup)
        return;

    r->setup = setup;
    select_viewport(r, 0);
    r->sample_mask = 0;
    TP_FOR_EACH_BIT (sample, state->sample_mask & tp_low_bits(setup->sample_count))
        r->sample_mask |= UINT64_C(0xffff) << 16 * sample;

    for (uint32_t i = 0; i < TP_MAX_COLOR_ATTACHMENTS; i++)
        job->colors[i] = target_slice(r, setup->targets.colors[i]);
    job->depth = target_slice(r, setup->targets.depth);
    job->stencil = target_slice(r, setup->targets.stencil);
    memcpy(job->blend_constants, state->blend_constants, sizeof(job->blend_constants));

    memcpy(job->depth_bounds, state->depth_bounds, sizeof(job->depth_bounds));
    memcpy(job->stencil_values, state->stencil_values, sizeof(job->stencil_values));
}

INLINE f32x4 plane_values(const struct shape *shape, uint32_t index)
{
    if (shape->corners) {
        const struct tp_corner *c = &shape->corners[index];
        return (f32x4){c->b1 * c->window.inverse_w, c->b2 * c->window.inverse_w,
                       c->window.inverse_w, c->window.z};
    }
    const struct tp_vertex *v = shape->vertices[index];
    return (f32x4){index == 1 ? v->inverse_w : 0, index == 2 ? v->inverse_w : 0, v->inverse_w,
                   v->z};
}

/* Only for a triangle that covers something. */
INLINE void set_up(struct rasterizer *r, struct shape *shape)
{
    const float subpixel = 1.0f / (1 << TP_SUBPIXEL_BITS);
    const int32_t *x = shape->x;
    const int32_t *y = shape->y;
    f32x4 inverses = 1.0f / (f32x4){shape->vertices[1]->inverse_w, shape->vertices[2]->inverse_w,
                                    (float)tp_signed_area(x, y) * subpixel, 1};
    f32x4 first = plane_values(shape, 0);
    f32x4 second = plane_values(shape, 1) - first;
    f32x4 third = plane_values(shape, 2) - first;
    f32x4 per_x = (second * (float)(y[2] - y[0]) - third * (float)(y[1] - y[0])) * inverses[2];
    f32x4 per_y = (third * (float)(x[1] - x[0]) - second * (float)(x[2] - x[0])) * inverses[2];

    /* The general path has applied its own. */
    if (r->setup->state->depth_bias && !shape->corners) {
        float z = first[TP_PLANE_Z];
        first[TP_PLANE_Z] +=
            tp_depth_bias(r->setup, fmaxf(fabsf(per_x[TP_PLANE_Z]), fabsf(per_y[TP_PLANE_Z])),
                          z + fmaxf(0, fmaxf(second[TP_PLANE_Z], third[TP_PLANE_Z])));
    }

    struct tp_primitive *primitive = tp_packer_next_primitive(&r->packer);
    memcpy(primitive->at_anchor, &first, sizeof(first));
    memcpy(primitive->per_x, &per_x, sizeof(per_x));
    memcpy(primitive->per_y, &per_y, sizeof(per_y));
    memcpy(primitive->w, &inverses, sizeof(inverses));
    primitive->anchor[0] = (float)x[0] * subpixel - 0.5f;
    primitive->anchor[1] = (float)y[0] * subpixel - 0.5f;
    primitive->back_facing = shape->triangle->back_facing;
    primitive->id = shape->triangle->primitive_id;
    for (uint32_t i = 0; i < 3; i++)
        primitive->vertices[i] = shape->vertices[i];
    shape->is_set_up = true;
}

/* `step` takes the edge functions from their origin to the stamp at (x, y). */
INLINE uint64_t cover(const struct rasterizer *r, const struct shape *shape,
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
INLINE uint32_t covered_quads(uint64_t coverage)
{
    uint32_t lanes = tp_covered_lanes(coverage);
    lanes |= lanes >> 1;
    return (lanes | lanes >> 2) & 0x1111;
}

INLINE void add_quads(struct rasterizer *r, int32_t x, int32_t y, uint64_t coverage)
{
    TP_FOR_EACH_BIT (lane, covered_quads(coverage))
        tp_packer_add_quad(&r->packer, x + (int32_t)(lane >> 1 & 2), y + (int32_t)(lane >> 2 & 2),
                           coverage >> lane & 15 * TP_EACH_SAMPLE);
}

/* Stamps start at the triangle's first quad, so one is usually enough. */
INLINE void draw_small(struct rasterizer *r, struct shape *shape, uint32_t sample_count)
{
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
            if (!shape->is_set_up)
                set_up(r, shape);
            add_quads(r, x, y, coverage);
        }
    }
}

static tp_i32x4 lesser(tp_i32x4 a, tp_i32x4 b)
{
    return b ^ ((a ^ b) & (a < b));
}

static tp_i32x4 greater(tp_i32x4 a, tp_i32x4 b)
{
    return a ^ b ^ lesser(a, b);
}

static void add_run(struct rasterizer *r, int32_t end_x, int32_t y, uint32_t *length)
{
    if (*length)
        tp_packer_add_blocks(&r->packer, end_x - 4 * (int32_t)*length, y, r->sample_mask, *length);
    *length = 0;
}

static void draw_large(struct rasterizer *r, struct shape *shape, uint32_t sample_count)
{
    const struct tp_rect pixels = shape->pixels;
    const tp_i32x4 zero = {0};
    struct tp_edges edges;
    tp_edges_init(&edges, shape->x, shape->y, pixels.x0 & ~3, pixels.y0 & ~3, sample_count);

    /* The extremes of each edge function over the first block. */
    tp_i32x4 least = edges.at_origin[0];
    tp_i32x4 most = edges.at_origin[0];
    for (uint32_t sample = 1; sample < sample_count; sample++) {
        least = lesser(least, edges.at_origin[sample]);
        most = greater(most, edges.at_origin[sample]);
    }
    least += 3 * (lesser(edges.per_x, zero) + lesser(edges.per_y, zero));
    most += 3 * (greater(edges.per_x, zero) + greater(edges.per_y, zero));

    set_up(r, shape);
    tp_i32x4 row = zero;
    for (int32_t y = pixels.y0 & ~3; y < pixels.y1; y += 4, row += 4 * edges.per_y) {
        bool has_all_rows = y >= pixels.y0 && y + 4 <= pixels.y1;
        uint32_t run = 0;
        int32_t x = pixels.x0 & ~3;
        for (tp_i32x4 step = row; x < pixels.x1; x += 4, step += 4 * edges.per_x) {
            if (!tp_sign_bits(least + step) && has_all_rows && x >= pixels.x0 &&
                x + 4 <= pixels.x1) {
                run++;
                continue;
            }
            add_run(r, x, y, &run);
            if (tp_sign_bits(most + step))
                continue;
            uint64_t coverage = cover(r, shape, &edges, step, x, y, sample_count);
            if (covered_quads(coverage) == 0x1111)
                tp_packer_add_blocks(&r->packer, x, y, coverage, 1);
            else
                add_quads(r, x, y, coverage);
        }
        add_run(r, x, y, &run);
    }
}

INLINE void draw(struct rasterizer *r, const struct tp_batch *batch,
                 const struct tp_triangle *triangle, uint32_t sample_count)
{
    const uint8_t *vertices = batch->pieces[triangle->piece].vertices;
    struct shape shape = {.triangle = triangle,
                          .corners =
                              triangle->corners ? batch->corners[triangle->corners - 1] : NULL};
#pragma GCC unroll 3
    for (uint32_t i = 0; i < 3; i++) {
        shape.vertices[i] = (const struct tp_vertex *)(vertices + (size_t)triangle->vertices[i] *
                                                                      r->setup->vertex_B);
        const struct tp_vertex *window =
            shape.corners ? &shape.corners[i].window : shape.vertices[i];
        shape.x[i] = window->x;
        shape.y[i] = window->y;
    }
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
        struct shape large = shape;
        draw_large(r, &large, sample_count);
    }
    if (tp_packer_is_full(&r->packer) || !r->packs_primitives)
        flush(r);
}

static void draw_bin(struct rasterizer *r, const struct tp_batch *batch, uint32_t bin)
{
    const struct tp_triangle *end = &batch->triangles[batch->bin_starts[bin + 1]];
    for (const struct tp_triangle *triangle = &batch->triangles[batch->bin_starts[bin]];
         triangle < end; triangle++) {
        if (triangle->layer != r->region->layer)
            continue;
        const struct tp_segment *segment = batch->pieces[triangle->piece].segment;
        if (segment != r->segment) {
            end_draw(r);
            begin_draw(r, segment);
        }
        if (r->setup->coverage_samples == 1)
            draw(r, batch, triangle, 1);
        else
            draw(r, batch, triangle, r->setup->coverage_samples);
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
        .packets = r->packer.packets,
        .tile_layer = region->layer - buffer->first_layer,
        .slice_texels = buffer->slice_texels,
    };
    r->packer.origin_x = buffer->view.origin_x;
    r->packer.origin_y = buffer->view.origin_y;
    r->packer.blocks_per_row = buffer->view.blocks_per_row;
    tp_packer_clear(&r->packer);

    struct tp_rect cell = tp_cells_of(region->rect);
    for (uint32_t i = 0; i < geometry->batch_count; i++) {
        for (const struct tp_batch *batch = &geometry->batches[i]; batch; batch = batch->overflow) {
            struct tp_rect cells = batch->cells;
            if (!tp_rect_is_empty(tp_rect_intersect(cell, cells)) &&
                region->layer >= batch->first_layer && region->layer <= batch->last_layer)
                draw_bin(
                    r, batch,
                    (uint32_t)((cell.y0 - cells.y0) * (cells.x1 - cells.x0) + cell.x0 - cells.x0));
        }
    }
    end_draw(r);
}
