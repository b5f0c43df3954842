/* The order in which a group's work runs.
 *
 * In an ordinary pass nothing can see beyond its own pixel, so each cell goes from load to store on
 * its own. Geometry beyond the limit on binning memory is shaded and drawn in rounds, onto
 * attachments that stay on chip meanwhile. No other step runs more often for it. */
#include "tiler/phase.h"

/* Makes the whole render area of an ordinary pass one tile. False if it is too large for that. */
static bool hold_whole_area(struct tp_phase *pass, const struct tp_team *team)
{
    const struct tp_group *group = pass->group;
    struct tp_rect area = pass->area;
    struct tp_tile_buffer *buffer = &team->workers->on_chip;
    struct tp_tile_shape shape = {
        group->planes,
        group->plane_count,
        {(uint32_t)(area.x1 - area.x0) + 3, (uint32_t)(area.y1 - area.y0) + 3},
        group->grid.tileSize.depth};
    if (!tp_tile_buffer_shape(buffer, &shape) ||
        !tp_shape_buffers(group, team, 1, shape.size, shape.layer_count))
        return false;
    tp_tile_buffer_move(buffer, area, area, 0);
    pass->tile = buffer;
    return true;
}

/* Threads split the work anew each time, so each could end up keeping the whole limit. */
static void drop_bins(const struct tp_group *group, const struct tp_team *team)
{
    tp_team_trim(team, TP_LIFETIME_BINS,
                 tp_jit_settings(group->jit)->bin_limit_B / team->size * 3 / 2);
}

/* Rule P2. At the limit, an ordinary pass draws what it has so far. A tile shading pass cannot, as
 * each tile must finish before the next starts (rule P3), so the rest goes to a file. */
static void shade_draws(struct tp_phase *pass, struct tp_step *step, const struct tp_team *team)
{
    const struct tp_group *group = pass->group;
    struct tp_geometry_params params = {pass->area, group->jit, TP_LIFETIME_BINS,
                                        tp_jit_settings(group->jit)->bin_limit_B};
    struct tp_geometry rest =
        tp_geometry_plan(step->draws.first, step->view_mask, TP_LIFETIME_GROUP, team);
    step->draws.geometry = tp_geometry_shade(&rest, &params, team);
    if (!rest.batch_count)
        return;

    if (group->plan->tile_shading || tp_rect_is_empty(pass->area) ||
        (!pass->tile && !hold_whole_area(pass, team))) {
        params.lifetime = TP_LIFETIME_SPILLED;
        params.limit_B = UINT64_MAX;
        step->draws.geometry.batch_count += tp_geometry_shade(&rest, &params, team).batch_count;
    }
    while (rest.batch_count) {
        tp_phase_advance(pass, step->next, step, team);
        drop_bins(group, team);
        step->draws.geometry = tp_geometry_shade(&rest, &params, team);
    }
}

static void finish_cells(struct tp_phase *pass, const struct tp_team *team)
{
    pass->end = NULL;
    pass->stores = true;
    if (pass->tile || tp_shape_buffers(pass->group, team, team->size,
                                       (VkExtent2D){TP_CELL_SIZE, TP_CELL_SIZE}, 1))
        tp_phase_run(pass, team);
}

void tp_group_run(struct tp_group *group, const struct tp_team *team)
{
    struct tp_phase pass = {.group = group,
                            .loads = true,
                            .first = group->first_step,
                            .area = group->plan->render_area};
    for (struct tp_step *step = group->first_step; step; step = step->next) {
        if (step->kind == TP_STEP_DRAWS && !step->per_tile)
            shade_draws(&pass, step, team);
        else if (step->kind == TP_STEP_BEGIN_CAPTURE)
            tp_capture_begin(step->capture.state, step->capture.control);
        else if (step->kind == TP_STEP_END_CAPTURE)
            tp_capture_end(step->capture.state, step->capture.control);
    }
    if (!tp_rect_is_empty(pass.area)) {
        if (group->plan->tile_shading)
            tp_group_run_tiles(group, team);
        else
            finish_cells(&pass, team);
    }
    drop_bins(group, team);
    tp_team_close_spill(team);
}
