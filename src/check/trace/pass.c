/* Watches a group run: its pictures, its traffic and its fragments. */
#include "check/trace/pass.h"

#include "util/clock.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint64_t pixel_B(const struct tp_tile_plane *plane)
{
    return (uint64_t)tp_format_get(plane->format)->block_B * plane->sample_count;
}

static uint64_t region_B(const struct tp_tile_region *region, uint32_t plane)
{
    struct tp_rect rect = region->rect;
    if (tp_rect_is_empty(rect))
        return 0;
    return (uint64_t)(rect.x1 - rect.x0) * (uint64_t)(rect.y1 - rect.y0) *
           pixel_B(&region->buffer->view.planes[plane]);
}

static uint8_t *replaced_at(const struct tp_traced_plane *plane, uint32_t layer, int32_t x,
                            int32_t y)
{
    const struct tp_surface *size = &plane->picture;
    return plane->replaced + ((size_t)layer * size->height + (size_t)y) * size->width + x;
}

static bool allocate_plane(struct tp_trace_pass *pass, uint32_t index)
{
    const struct tp_group *group = pass->group;
    const struct tp_tile_plane *on_chip = &group->planes[index];
    struct tp_traced_plane *plane = &pass->planes[index];
    uint32_t width = (uint32_t)pass->area.x1;
    uint32_t height = (uint32_t)pass->area.y1;
    uint32_t row_B = width * tp_format_get(on_chip->format)->block_B;
    size_t layer_count = group->grid.tileSize.depth;
    plane->picture = (struct tp_surface){
        .texels = calloc(layer_count * on_chip->sample_count, (size_t)row_B * height + 1),
        .width = width,
        .height = height,
        .row_B = row_B,
        .slice_B = row_B * height,
    };

    /* A shader that reads the tile may be what the load is for. */
    if (group->reads_tile ||
        group->residents[index].attachment->load_op != VK_ATTACHMENT_LOAD_OP_LOAD)
        return plane->picture.texels;
    plane->replaced = calloc(layer_count, (size_t)width * height + 1);
    return plane->picture.texels && plane->replaced;
}

static void destroy(struct tp_trace_pass *pass)
{
    if (!pass)
        return;
    for (uint32_t i = 0; i < pass->group->plane_count; i++) {
        free(pass->planes[i].picture.texels);
        free(pass->planes[i].replaced);
    }
    free(pass->blocks);
    free(pass);
}

static bool allocate(struct tp_trace_pass *pass)
{
    struct tp_rect area = pass->area;
    pass->block_columns =
        (uint32_t)tp_trace_block_count((uint64_t)area.x0, (uint64_t)(area.x1 - area.x0));
    pass->block_rows =
        (uint32_t)tp_trace_block_count((uint64_t)area.y0, (uint64_t)(area.y1 - area.y0));
    size_t count =
        (size_t)pass->block_columns * pass->block_rows * pass->group->grid.tileSize.depth;
    pass->blocks = calloc(count + 1, sizeof(*pass->blocks));

    bool has_memory = pass->blocks;
    for (uint32_t i = 0; i < pass->group->plane_count && has_memory; i++)
        has_memory = allocate_plane(pass, i);
    return has_memory;
}

struct tp_trace_pass *tp_trace_begin_pass(struct tp_trace_queue *queue,
                                          const struct tp_group *group, uint32_t last_subpass,
                                          uint64_t reserved_B)
{
    if (!queue->is_recording || queue->trace->output.has_stopped)
        return NULL;
    struct tp_trace_pass *pass =
        calloc(1, sizeof(*pass) + group->plane_count * sizeof(struct tp_traced_plane));
    if (pass) {
        pass->queue = queue;
        pass->group = group;
        if (!tp_rect_is_empty(group->plan->render_area))
            pass->area = group->plan->render_area;
        pass->first_subpass = group->first_subpass;
        pass->end_subpass = last_subpass + 1;
        pass->reserved_B = reserved_B;
        pass->start_ns = tp_now_ns();
    }
    if (pass && allocate(pass))
        return queue->pass = pass;
    destroy(pass);
    tp_trace_output_stop(&queue->trace->output, TP_STOP_OUT_OF_MEMORY);
    return NULL;
}

void tp_trace_end_pass(struct tp_trace_pass *pass)
{
    struct tp_trace_output *output = &pass->queue->trace->output;
    tp_trace_output_event(output,
                          &(struct tp_trace_event){"pass", "render pass", pass->group->plan->name,
                                                   pass->queue->frame, pass->start_ns});
    struct tp_records records = {0};
    tp_trace_describe_pass(pass, &records);
    tp_trace_output_pass(output, &records);
    pass->queue->pass = NULL;
    destroy(pass);
}

void tp_trace_tile(struct tp_trace_pass *pass, const uint32_t offset[2], uint64_t start_ns)
{
    char title[48];
    snprintf(title, sizeof(title), "tile at %" PRIu32 ", %" PRIu32, offset[0], offset[1]);
    tp_trace_output_event(
        &pass->queue->trace->output,
        &(struct tp_trace_event){"tile", title, .frame = pass->queue->frame, .start_ns = start_ns});
}

void tp_trace_load(struct tp_trace_pass *pass, const struct tp_tile_region *region, uint32_t plane)
{
    pass->planes[plane].loaded_B += region_B(region, plane);
}

void tp_trace_store(struct tp_trace_pass *pass, const struct tp_tile_region *region, uint32_t plane,
                    bool is_stored)
{
    tp_tile_store(region, plane, &pass->planes[plane].picture, false);
    pass->planes[plane].stored_B += is_stored ? region_B(region, plane) : 0;
}

void tp_trace_clear(struct tp_trace_pass *pass, const struct tp_tile_region *region, uint32_t plane)
{
    struct tp_tile_region own = *region;
    own.rect = tp_rect_intersect(own.rect, own.buffer->view.writable);
    struct tp_traced_plane *traced = &pass->planes[plane];
    traced->drawn_B += region_B(&own, plane);
    if (!traced->replaced || tp_rect_is_empty(own.rect))
        return;
    for (int32_t y = own.rect.y0; y < own.rect.y1; y++) {
        memset(replaced_at(traced, own.layer, own.rect.x0, y), UINT8_MAX,
               (size_t)(own.rect.x1 - own.rect.x0));
    }
}

/* Whether every covered sample reaches the colour targets. */
static bool keeps_coverage(const struct tp_draw_setup *setup)
{
    const struct tp_draw_state *state = setup->state;
    if (!state->fragment_shader || state->alpha_to_coverage)
        return false;
    const struct tp_shader_info *shader = tp_shader_info(state->fragment_shader);
    uint64_t distances = tp_low_bits(2) << TP_SLOT_CLIP_DISTANCE;
    bool tests_depth = setup->targets.depth != TP_NO_PLANE &&
                       (state->depth_bounds_test || state->depth_compare != VK_COMPARE_OP_ALWAYS);
    return !shader->changes_coverage && !(setup->vertex_slots & distances) && !tests_depth &&
           setup->targets.stencil == TP_NO_PLANE;
}

static bool replaces_color(const struct tp_draw_state *state, uint32_t target, VkFormat format)
{
    bool writes_all = true;
    for (uint32_t i = 0; i < 4; i++) {
        writes_all &=
            !tp_format_get(format)->channels[i].bits || state->blends[target].write_mask >> i & 1;
    }
    return writes_all && !state->blends[target].enable && !state->logic_op_enable;
}

/* The packets of one draw, within one region. */
struct stroke {
    struct tp_trace_pass *pass;
    uint32_t layer;
    struct tp_rect writable;
    const struct tp_traced_plane *replaced[TP_MAX_COLOR_ATTACHMENTS];
    uint32_t replaced_count;
    uint64_t primitive; /* differs from that of any other triangle */
    uint64_t sample_count;
};

static void add_fragment(struct stroke *stroke, int32_t x, int32_t y, uint32_t samples)
{
    struct tp_rect own = stroke->writable;
    if (x < own.x0 || x >= own.x1 || y < own.y0 || y >= own.y1) /* rule R3 */
        return;
    const struct tp_trace_pass *pass = stroke->pass;
    size_t column = (size_t)(x / TP_TRACE_BLOCK_SIZE - pass->area.x0 / TP_TRACE_BLOCK_SIZE);
    size_t row = (size_t)(y / TP_TRACE_BLOCK_SIZE - pass->area.y0 / TP_TRACE_BLOCK_SIZE);
    struct tp_traced_block *block =
        &pass->blocks[((size_t)stroke->layer * pass->block_rows + row) * pass->block_columns +
                      column];
    block->fragment_count++;
    block->primitive_count += block->last_primitive != stroke->primitive;
    block->last_primitive = stroke->primitive;

    stroke->sample_count += tp_bit_count(samples);
    for (uint32_t i = 0; i < stroke->replaced_count; i++)
        *replaced_at(stroke->replaced[i], stroke->layer, x, y) |= (uint8_t)samples;
}

static void add_quad(struct stroke *stroke, const struct tp_packet *packet, uint32_t quad)
{
    for (uint32_t lane = 4 * quad; lane < 4 * quad + 4; lane++) {
        uint32_t samples = 0;
        for (uint32_t sample = 0; sample < TP_MAX_SAMPLES; sample++)
            samples |= (packet->coverage[sample] >> lane & 1u) << sample;
        for (uint32_t block = 0; samples && block < TP_MAX(packet->run, 1u); block++) {
            add_fragment(stroke, packet->x[quad] + (int32_t)(4 * block + lane % 2),
                         packet->y[quad] + (int32_t)(lane / 2 % 2), samples);
        }
    }
}

static void add_drawn(const struct stroke *stroke, uint32_t plane, uint32_t access_count)
{
    if (plane == TP_NO_PLANE)
        return;
    uint32_t texel_B = tp_format_get(stroke->pass->group->planes[plane].format)->block_B;
    stroke->pass->planes[plane].drawn_B += stroke->sample_count * texel_B * access_count;
}

void tp_trace_fragments(struct tp_trace_queue *queue, const struct tp_tile_region *region,
                        const struct tp_draw_setup *setup, const struct tp_packet *packets,
                        uint32_t packet_count)
{
    struct tp_trace_pass *pass = queue->pass;
    if (!pass)
        return;
    struct stroke stroke = {
        .pass = pass,
        .layer = region->layer,
        .writable = region->buffer->view.writable,
        .primitive = atomic_fetch_add(&pass->primitive_serial, 4 * packet_count),
    };
    for (uint32_t i = 0; i < TP_MAX_COLOR_ATTACHMENTS; i++) {
        uint32_t plane = setup->targets.colors[i];
        if (plane != TP_NO_PLANE && pass->planes[plane].replaced && keeps_coverage(setup) &&
            replaces_color(setup->state, i, pass->group->planes[plane].format))
            stroke.replaced[stroke.replaced_count++] = &pass->planes[plane];
    }

    /* The quads of a triangle are consecutive, but for those that cover nothing. */
    const struct tp_primitive *primitive = NULL;
    for (const struct tp_packet *packet = packets; packet < packets + packet_count; packet++) {
        uint64_t coverage;
        memcpy(&coverage, packet->coverage, sizeof(coverage));
        for (uint32_t quad = 0; quad < 4; quad++) {
            if (!(coverage >> 4 * quad & UINT64_C(0x000f000f000f000f)))
                continue;
            stroke.primitive += packet->primitives[quad] != primitive;
            primitive = packet->primitives[quad];
            add_quad(&stroke, packet, quad);
        }
    }

    for (uint32_t i = 0; i < TP_MAX_COLOR_ATTACHMENTS; i++)
        add_drawn(&stroke, setup->targets.colors[i], setup->state->blends[i].enable ? 2 : 1);
    add_drawn(&stroke, setup->targets.depth, setup->writes_depth ? 2 : 1);
    add_drawn(&stroke, setup->targets.stencil, 2);
}
