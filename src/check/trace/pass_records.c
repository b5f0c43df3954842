/* Turns what was gathered of a group into its records. */
#include "check/trace/pass.h"

#include "check/role.h"
#include "util/clock.h"

#include <string.h>

static void count_commands(const struct tp_group *group, struct tp_pass_record *numbers)
{
    for (const struct tp_step *step = group->first_step; step; step = step->next) {
        numbers->dispatch_count += step->kind == TP_STEP_DISPATCH;
        if (step->kind != TP_STEP_DRAWS)
            continue;
        for (const struct tp_ready_draw *draw = step->draws.first; draw; draw = draw->next) {
            numbers->draw_count++;
            numbers->per_tile_draw_count += step->per_tile;
        }
    }
}

static void add_heat_map(const struct tp_trace_pass *pass, bool of_fragments,
                         struct tp_records *records)
{
    size_t count = (size_t)pass->block_columns * pass->block_rows;
    struct tp_bytes map = {0};
    for (size_t i = 0; i < count; i++) {
        uint64_t sum = 0;
        for (size_t layer = 0; layer < pass->group->grid.tileSize.depth; layer++) {
            const struct tp_traced_block *block = &pass->blocks[layer * count + i];
            sum += of_fragments ? block->fragment_count : block->primitive_count;
        }
        tp_bytes_add(&map, &(uint32_t){(uint32_t)TP_MIN(sum, UINT32_MAX)}, sizeof(uint32_t));
    }
    tp_record_add_part(records, map.data, map.size_B);
    records->bytes.has_failed |= map.has_failed;
    tp_bytes_release(&map);
}

static void add_pass(const struct tp_trace_pass *pass, struct tp_records *records)
{
    const struct tp_group *group = pass->group;
    const struct tp_pass_plan *plan = group->plan;
    struct tp_pass_record numbers = {
        .frame = pass->queue->frame,
        .queue = pass->queue->number,
        .command_number = plan->name ? plan->name->number : 0,
        .first_subpass = pass->first_subpass,
        .subpass_count = pass->end_subpass - pass->first_subpass,
        .render_pass_subpass_count = plan->subpass_count,
        .x = (uint64_t)pass->area.x0,
        .y = (uint64_t)pass->area.y0,
        .width = (uint64_t)(pass->area.x1 - pass->area.x0),
        .height = (uint64_t)(pass->area.y1 - pass->area.y0),
        .layer_count = group->grid.tileSize.depth,
        .tile_width = group->grid.tileSize.width,
        .tile_height = group->grid.tileSize.height,
        .apron_width = group->grid.apronSize.width,
        .apron_height = group->grid.apronSize.height,
        .has_tile_shading = plan->tile_shading,
        .reserved_B = pass->reserved_B,
        .duration_ns = tp_now_ns() - pass->start_ns,
        .attachment_count = group->plane_count,
    };
    count_commands(group, &numbers);
    tp_record_begin(records, TP_RECORD_PASS, &numbers, sizeof(numbers));
    tp_record_add_name(records, plan->name);
    tp_record_add_text(
        records, pass->first_subpass ? plan->subpasses[pass->first_subpass].merge_verdict : NULL);
    add_heat_map(pass, false, records);
    add_heat_map(pass, true, records);
    tp_record_end(records);
}

static bool is_all_replaced(const struct tp_trace_pass *pass, uint32_t index)
{
    const struct tp_group *group = pass->group;
    const struct tp_traced_plane *plane = &pass->planes[index];
    uint64_t all_samples = tp_low_bits(group->planes[index].sample_count);
    for (size_t layer = 0; layer < group->grid.tileSize.depth; layer++) {
        if (group->is_multiview && !(group->residents[index].views >> layer & 1))
            continue;
        for (size_t y = (size_t)pass->area.y0; y < (size_t)pass->area.y1; y++) {
            const uint8_t *row =
                plane->replaced + (layer * plane->picture.height + y) * plane->picture.width;
            for (int32_t x = pass->area.x0; x < pass->area.x1; x++) {
                if ((row[x] & all_samples) != all_samples)
                    return false;
            }
        }
    }
    return true;
}

static uint64_t flags_of(const struct tp_trace_pass *pass, uint32_t index)
{
    const struct tp_resident *resident = &pass->group->residents[index];
    /* What was loaded may have had an effect before it was replaced: in a test, or in a resolve. */
    bool is_resolved = false;
    bool is_resolved_into = false;
    bool is_seen = pass->group->planes[index].aspect != VK_IMAGE_ASPECT_COLOR_BIT;
    for (const struct tp_step *step = pass->group->first_step; step; step = step->next) {
        bool is_resolve = step->kind == TP_STEP_RESOLVE;
        is_seen |= is_resolved && !is_resolve;
        is_resolved |= is_resolve && step->resolve.from == index;
        is_resolved_into |= is_resolve && step->resolve.to == index;
    }
    bool is_overdrawn = pass->planes[index].replaced && pass->planes[index].loaded_B && !is_seen &&
                        (is_resolved_into || is_all_replaced(pass, index));
    return (resident->is_written ? TP_ATTACHMENT_IS_WRITTEN : 0) |
           (is_overdrawn ? TP_ATTACHMENT_IS_OVERDRAWN : 0) |
           (is_resolved ? TP_ATTACHMENT_IS_RESOLVED : 0) |
           (resident->earlier_views ? TP_ATTACHMENT_IS_USED_EARLIER : 0) |
           (resident->later_views ? TP_ATTACHMENT_IS_USED_LATER : 0);
}

/* Moves the render area of each slice to the start of the picture. Returns its size. */
static size_t crop(const struct tp_surface *picture, struct tp_rect area, size_t slice_count,
                   size_t texel_B)
{
    size_t row_B = (size_t)(area.x1 - area.x0) * texel_B;
    uint8_t *end = picture->texels;
    for (size_t slice = 0; slice < slice_count; slice++) {
        const uint8_t *column = picture->texels + slice * picture->slice_B + area.x0 * texel_B;
        for (size_t y = (size_t)area.y0; y < (size_t)area.y1; y++, end += row_B)
            memmove(end, column + y * picture->row_B, row_B);
    }
    return (size_t)(end - picture->texels);
}

static void add_attachment(const struct tp_trace_pass *pass, uint32_t index,
                           struct tp_records *records)
{
    const struct tp_group *group = pass->group;
    const struct tp_attachment *attachment = group->residents[index].attachment;
    const struct tp_traced_plane *plane = &pass->planes[index];
    struct tp_attachment_record numbers = {
        .image = (uintptr_t)attachment->surface.texels,
        .format = attachment->surface.format,
        .aspect = attachment->aspect,
        .sample_count = attachment->surface.sample_count,
        .texel_B = tp_format_get(attachment->surface.format)->block_B,
        .load_op = attachment->load_op,
        .store_op = attachment->store_op,
        .loaded_B = plane->loaded_B,
        .stored_B = plane->stored_B,
        .drawn_B = plane->drawn_B,
        .flags = flags_of(pass, index),
    };
    tp_record_begin(records, TP_RECORD_ATTACHMENT, &numbers, sizeof(numbers));
    tp_record_add_text(records, tp_role_of(group, index).text);
    if (numbers.stored_B || !pass->queue->trace->settings->traces_only_stored) {
        tp_record_add_compressed(records, plane->picture.texels,
                                 crop(&plane->picture, pass->area,
                                      group->grid.tileSize.depth * numbers.sample_count,
                                      numbers.texel_B));
    } else {
        tp_record_add_part(records, NULL, 0);
    }
    tp_record_add_text(records, attachment->name);
    tp_record_end(records);
}

void tp_trace_describe_pass(const struct tp_trace_pass *pass, struct tp_records *records)
{
    add_pass(pass, records);
    for (uint32_t i = 0; i < pass->group->plane_count; i++)
        add_attachment(pass, i, records);
    if (pass->queue->trace->settings->traced_outputs)
        tp_trace_describe_outputs(pass, records);
}
