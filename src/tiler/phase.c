#include "tiler/phase.h"

#include "tiler/raster/bins.h"
#include "tiler/raster/raster.h"

enum {
    /* The rounds of all tiles together take this fraction of the limit. */
    TILE_BINS_DIVISOR = 8
};

struct tp_shader_context tp_phase_context(const struct tp_phase *phase, const struct tp_step *step,
                                          const struct tp_tile_buffer *buffer)
{
    struct tp_shader_context context = {
        .jit = phase->group->jit, .tile = &buffer->view, .observer = step->observer};
    if (step->per_tile) /* rule P7 */
        context.tile_builtins = phase->builtins;
    if (!step->has_apron) /* rule R4 */
        context.tile_builtins.apron[0] = context.tile_builtins.apron[1] = 0;
    return context;
}

static void run_step(const struct tp_phase *phase, const struct tp_step *step,
                     struct tp_tile_region region, const struct tp_team *alone)
{
    if (step->view_mask && !(step->view_mask >> region.layer & 1))
        return;
    if (step->kind == TP_STEP_DRAWS) {
        struct tp_shader_context context = tp_phase_context(phase, step, region.buffer);
        bool is_round = phase->has_round && step == phase->first;
        tp_rasterize(is_round ? &phase->round : &step->draws.geometry, &region, &context, alone);
    } else if (step->kind == TP_STEP_WRITE_BACK) {
        region.rect = tp_rect_intersect(region.rect, region.buffer->view.writable);
        tp_group_write_back(phase->group, &region);
    } else if (step->kind == TP_STEP_RESOLVE) {
        tp_tile_resolve(&region, &step->resolve);
        if (phase->group->check)
            tp_check_resolve(phase->group->check, &region, step);
    } else if (step->kind == TP_STEP_CLEAR &&
               (step->view_mask ||
                region.layer - step->clear.first_layer < step->clear.layer_count)) {
        region.rect = tp_rect_intersect(region.rect, step->clear.rect);
        tp_tile_fill(&region, step->clear.plane, step->clear.texel);
        if (phase->group->trace)
            tp_trace_clear(phase->group->trace, &region, step->clear.plane);
        if (phase->group->check)
            tp_check_clear(phase->group->check, &region, step);
    }
}

static bool touches(const struct tp_step *step, const struct tp_tile_region *region,
                    const struct tp_team *alone)
{
    if (step->kind == TP_STEP_DRAWS)
        return tp_has_bins((struct tp_bin_reader){
            .geometry = &step->draws.geometry, .region = region, .spill = alone->spill});
    if (step->kind == TP_STEP_CLEAR)
        return !tp_rect_is_empty(tp_rect_intersect(region->rect, step->clear.rect));
    return step->kind == TP_STEP_RESOLVE || step->kind == TP_STEP_WRITE_BACK;
}

/* For a cell that goes from load to store on its own. */
static bool can_pass_over(const struct tp_phase *phase, const struct tp_tile_region *region,
                          const struct tp_team *alone)
{
    const struct tp_group *group = phase->group;
    /* The checker and the trace follow what a real tiler would do. */
    if (group->check || group->trace || tp_jit_settings(group->jit)->debug & TP_DEBUG_NO_SKIP)
        return false;
    const struct tp_step *step = phase->first;
    while (step && !touches(step, region, alone))
        step = step->next;
    return !step;
}

void tp_phase_run_cell(void *data, uint32_t index, const struct tp_team *alone)
{
    const struct tp_phase *phase = data;
    struct tp_rect cells = tp_cells_of(phase->area);
    uint32_t columns = (uint32_t)(cells.x1 - cells.x0);
    uint32_t rows = (uint32_t)(cells.y1 - cells.y0);
    struct tp_rect cell = tp_cell_pixels(cells.x0 + (int32_t)(index % columns),
                                         cells.y0 + (int32_t)(index / columns % rows));
    struct tp_tile_region region = {phase->tile, tp_rect_intersect(cell, phase->area),
                                    index / columns / rows};
    if (!phase->tile) {
        region.buffer = &alone->workers->on_chip;
        tp_tile_buffer_move(&alone->workers->on_chip, region.rect, region.rect, region.layer);
        if (can_pass_over(phase, &region, alone)) {
            tp_group_pass_over(phase->group, &region);
            return;
        }
    }

    if (phase->loads)
        tp_group_load(phase->group, &region);
    for (const struct tp_step *step = phase->first; step != phase->end; step = step->next)
        run_step(phase, step, region, alone);
    region.rect = tp_rect_intersect(region.rect, region.buffer->view.writable);
    if (phase->stores)
        tp_group_store(phase->group, &region);
}

uint32_t tp_phase_cell_count(const struct tp_phase *phase)
{
    struct tp_rect cells = tp_cells_of(phase->area);
    return (uint32_t)((cells.x1 - cells.x0) * (cells.y1 - cells.y0)) *
           phase->group->grid.tileSize.depth;
}

void tp_phase_run(struct tp_phase *phase, const struct tp_team *team)
{
    if (phase->loads || phase->stores || phase->first != phase->end)
        tp_team_run(team, tp_phase_cell_count(phase), tp_phase_run_cell, phase);
}

void tp_phase_advance(struct tp_phase *phase, const struct tp_step *end, const struct tp_step *next,
                      const struct tp_team *team)
{
    phase->end = end;
    tp_phase_run(phase, team);
    phase->loads = phase->has_round = false;
    phase->first = next;
}

void tp_phase_draw_in_rounds(struct tp_phase *phase, struct tp_geometry unshaded,
                             const struct tp_team *team)
{
    const struct tp_step *step = phase->first;
    const struct tp_settings *settings = tp_jit_settings(phase->group->jit);
    const struct tp_geometry_params params = {phase->area, phase->group->jit, TP_LIFETIME_TILE_BINS,
                                              settings->bin_limit_B / TILE_BINS_DIVISOR /
                                                  settings->thread_count * team->size};
    for (;;) {
        tp_team_reset(team, params.lifetime);
        phase->round = tp_geometry_shade(&unshaded, &params, team);
        phase->has_round = true;
        if (!unshaded.batch_count)
            return;
        tp_phase_advance(phase, step->next, step, team);
    }
}

bool tp_shape_buffers(const struct tp_group *group, const struct tp_team *team,
                      uint32_t worker_count, VkExtent2D size, uint32_t layer_count)
{
    struct tp_tile_shape shape = {group->planes, group->plane_count, size, layer_count};
    for (uint32_t i = 0; i < worker_count; i++) {
        struct tp_worker *worker = &team->workers[i];
        if (!tp_tile_buffer_shape(&worker->on_chip, &shape))
            *team->out_of_memory = true;
        else if (group->check)
            worker->on_chip.view.marks =
                tp_team_scratch(team, &worker->marks, tp_check_marks_B(&worker->on_chip));
    }
    return !*team->out_of_memory;
}
