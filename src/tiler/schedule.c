/* The order in which a group's work runs.
 *
 * In an ordinary pass nothing can see beyond its own pixel, so each cell goes from load to store on
 * its own. In a tile shading pass a whole tile is on chip and runs in phases, with its cells or its
 * workgroups in parallel inside a phase.
 *
 * Geometry beyond the limit on binning memory is shaded and drawn in rounds, onto attachments that
 * stay on chip meanwhile. No other step runs more often for it. */
#include "tiler/group.h"
#include "tiler/raster/raster.h"

enum {
    /* The rounds of all tiles together take this fraction of the limit. */
    TILE_BINS_DIVISOR = 8
};

/* What some cells do without waiting for each other. */
struct phase {
    const struct tp_group *group;
    bool loads, stores;
    const struct tp_step *first, *end;
    struct tp_geometry round; /* drawn for the first step, in place of the step's own */
    bool has_round;
    struct tp_tile_builtins builtins;

    struct tp_rect area;
    const struct tp_tile_buffer *tile; /* NULL where each cell is on chip alone */
};

static struct tp_shader_context context_of(const struct phase *phase, const struct tp_step *step,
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

static void run_step(const struct phase *phase, const struct tp_step *step,
                     struct tp_tile_region region, const struct tp_team *alone)
{
    if (step->view_mask && !(step->view_mask >> region.layer & 1))
        return;
    if (step->kind == TP_STEP_DRAWS) {
        struct tp_shader_context context = context_of(phase, step, region.buffer);
        bool is_round = phase->has_round && step == phase->first;
        tp_rasterize(is_round ? &phase->round : &step->draws.geometry, &region, &context, alone);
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

static void run_cell(void *data, uint32_t index, const struct tp_team *alone)
{
    const struct phase *phase = data;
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
    }

    if (phase->loads)
        tp_group_load(phase->group, &region);
    for (const struct tp_step *step = phase->first; step != phase->end; step = step->next)
        run_step(phase, step, region, alone);
    region.rect = tp_rect_intersect(region.rect, region.buffer->view.writable);
    if (phase->stores)
        tp_group_store(phase->group, &region);
}

static void run_phase(struct phase *phase, const struct tp_team *team)
{
    struct tp_rect cells = tp_cells_of(phase->area);
    uint32_t cell_count = (uint32_t)((cells.x1 - cells.x0) * (cells.y1 - cells.y0));
    if (phase->loads || phase->stores || phase->first != phase->end)
        tp_team_run(team, cell_count * phase->group->grid.tileSize.depth, run_cell, phase);
}

/* Runs the steps before `end`, and leaves a phase that begins with `next`. */
static void advance(struct phase *phase, const struct tp_step *end, const struct tp_step *next,
                    const struct tp_team *team)
{
    phase->end = end;
    run_phase(phase, team);
    phase->loads = phase->has_round = false;
    phase->first = next;
}

static struct tp_geometry_params tile_bins_params(const struct tp_group *group,
                                                  struct tp_rect bounds, const struct tp_team *team)
{
    const struct tp_settings *settings = tp_jit_settings(group->jit);
    return (struct tp_geometry_params){
        bounds, group->jit, TP_LIFETIME_TILE_BINS,
        settings->bin_limit_B / TILE_BINS_DIVISOR / settings->thread_count * team->size, false};
}

/* For the phase's first step. The last round is left for the phase to draw. */
static void draw_in_rounds(struct phase *phase, struct tp_geometry unshaded,
                           const struct tp_team *team)
{
    const struct tp_step *step = phase->first;
    struct tp_geometry_params params = tile_bins_params(phase->group, phase->area, team);
    params.is_repeat = !step->per_tile;
    for (;;) {
        tp_team_reset(team, params.lifetime);
        phase->round = tp_geometry_shade(&unshaded, &params, team);
        phase->has_round = true;
        if (!unshaded.batch_count)
            return;
        advance(phase, step->next, step, team);
    }
}

static bool shape_buffers(const struct tp_group *group, const struct tp_team *team,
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

/* The tiles that the render area touches (rule P1), in the order that they run. */
struct tiles {
    const struct tp_group *group;
    uint32_t first_column, first_row, columns, count;
    uint32_t *order;
};

static struct phase begin_tile(const struct tiles *tiles, uint32_t index,
                               struct tp_tile_buffer *buffer)
{
    const struct tp_group *group = tiles->group;
    VkExtent3D size = group->grid.tileSize;
    VkExtent2D apron = group->grid.apronSize;
    uint32_t x = (tiles->first_column + tiles->order[index] % tiles->columns) * size.width;
    uint32_t y = (tiles->first_row + tiles->order[index] / tiles->columns) * size.height;

    struct tp_rect tile = {(int32_t)x, (int32_t)y, (int32_t)(x + size.width),
                           (int32_t)(y + size.height)};
    struct tp_rect area = group->plan->render_area;
    struct tp_rect readable =
        tp_rect_intersect(tp_rect_grow(tile, (int32_t)apron.width, (int32_t)apron.height), area);
    tp_tile_buffer_move(buffer, readable, tp_rect_intersect(tile, area), 0);
    return (struct phase){
        .group = group,
        .loads = true,
        .first = group->first_step,
        .builtins = {{x, y}, {size.width, size.height, size.depth}, {apron.width, apron.height}},
        .area = readable,
        .tile = buffer,
    };
}

static void run_tile(void *data, uint32_t index, const struct tp_team *team)
{
    const struct tiles *tiles = data;
    const struct tp_group *group = tiles->group;
    uint64_t start_ns = group->trace ? tp_trace_now_ns() : 0;
    struct phase phase = begin_tile(tiles, index, &team->workers->on_chip);
    if (group->check)
        tp_check_begin_tile(group->check, &team->workers->on_chip);

    for (const struct tp_step *step = group->first_step; step; step = step->next) {
        /* No barrier is needed after the load operation, not even to read another pixel. */
        bool needs_loads = step == group->first_step && group->reads_tile;
        if (step->follows_barrier || step->per_tile || needs_loads) {
            advance(&phase, step, step, team);
            if (group->check)
                tp_check_begin_phase(group->check, &team->workers->on_chip, step);
        }

        if (step->kind == TP_STEP_DISPATCH) {
            struct tp_shader_context context = context_of(&phase, step, phase.tile);
            tp_dispatch_run(&step->dispatch, &context, team);
            phase.first = step->next;
        } else if (step->per_tile) { /* rules P2 and P4 */
            tp_team_reset(team, TP_LIFETIME_TILE);
            draw_in_rounds(
                &phase,
                tp_geometry_plan(step->draws.first, step->view_mask, TP_LIFETIME_TILE, team), team);
        } else if (step->kind == TP_STEP_DRAWS && step->draws.excess.batch_count) {
            advance(&phase, step->next, step, team);
            tp_team_reset(team, TP_LIFETIME_TILE);
            draw_in_rounds(&phase, tp_geometry_select(step->draws.excess, phase.area, team), team);
        }
    }
    phase.end = NULL;
    phase.stores = true;
    run_phase(&phase, team);
    if (group->trace)
        tp_trace_tile(group->trace, phase.builtins.offset, start_ns);
}

/* SplitMix64 */
static uint64_t next_random(uint64_t *state)
{
    uint64_t z = *state += UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
    return z ^ z >> 31;
}

static void order_tiles(struct tiles *tiles, const struct tp_settings *settings)
{
    uint64_t random = settings->tile_order_seed;
    for (uint32_t i = 0; i < tiles->count; i++) {
        uint32_t place = settings->tile_order == TP_TILE_ORDER_RANDOM
                             ? (uint32_t)(next_random(&random) % (i + 1))
                             : i;
        if (place != i)
            tiles->order[i] = tiles->order[place];
        tiles->order[place] =
            settings->tile_order == TP_TILE_ORDER_REVERSE ? tiles->count - 1 - i : i;
    }
}

static void run_tiles(struct tp_group *group, const struct tp_team *team)
{
    struct tp_rect area = group->plan->render_area;
    VkExtent3D size = group->grid.tileSize;
    VkExtent2D apron = group->grid.apronSize;
    struct tiles tiles = {
        group, (uint32_t)area.x0 / size.width, (uint32_t)area.y0 / size.height, 0, 0, NULL};
    tiles.columns = (uint32_t)tp_div_round_up((uint32_t)area.x1, size.width) - tiles.first_column;
    tiles.count = tiles.columns *
                  ((uint32_t)tp_div_round_up((uint32_t)area.y1, size.height) - tiles.first_row);
    tiles.order = tp_team_alloc(team, TP_LIFETIME_GROUP, tiles.count * sizeof(uint32_t));

    /* Rule P3: tiles overlap in time only where no shader could tell. */
    bool in_parallel = !group->writes_memory && tiles.count >= 2 * team->size;
    VkExtent2D on_chip = {TP_MIN(size.width + 2 * apron.width, (uint32_t)(area.x1 - area.x0)) + 3,
                          TP_MIN(size.height + 2 * apron.height, (uint32_t)(area.y1 - area.y0)) +
                              3};
    bool has_apron = apron.width || apron.height;
    if (!tiles.order ||
        !shape_buffers(group, team, in_parallel ? team->size : 1, on_chip, size.depth) ||
        (has_apron && !tp_group_snapshot(group, team)))
        return;

    order_tiles(&tiles, tp_jit_settings(group->jit));
    if (in_parallel)
        tp_team_run(team, tiles.count, run_tile, &tiles);
    for (uint32_t i = 0; i < tiles.count && !in_parallel; i++)
        run_tile(&tiles, i, team);
}

/* Counts it in queries, and finds out which tiles will need it. */
static void survey_excess(const struct tp_group *group, struct tp_geometry excess,
                          const struct tp_team *team)
{
    struct tp_geometry_params params = tile_bins_params(group, group->plan->render_area, team);
    while (excess.batch_count) {
        tp_team_reset(team, params.lifetime);
        tp_geometry_forget(tp_geometry_shade(&excess, &params, team));
    }
}

/* Makes the whole render area of an ordinary pass one tile. False if it is too large for that. */
static bool hold_whole_area(struct phase *pass, const struct tp_team *team)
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
        !shape_buffers(group, team, 1, shape.size, shape.layer_count))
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
 * each tile must finish before the next starts (rule P3). */
static void shade_draws(struct phase *pass, struct tp_step *step, const struct tp_team *team)
{
    const struct tp_group *group = pass->group;
    bool has_tiles = group->plan->tile_shading, is_empty = tp_rect_is_empty(pass->area);
    struct tp_geometry_params params = {pass->area, group->jit, TP_LIFETIME_BINS,
                                        tp_jit_settings(group->jit)->bin_limit_B, false};
    if (has_tiles && group->geometry_writes_memory)
        params.limit_B = UINT64_MAX;

    struct tp_geometry rest =
        tp_geometry_plan(step->draws.first, step->view_mask, TP_LIFETIME_GROUP, team);
    step->draws.geometry = tp_geometry_shade(&rest, &params, team);
    if (has_tiles || is_empty) {
        step->draws.excess = rest;
        survey_excess(group, rest, team);
    } else if (rest.batch_count && !pass->tile && !hold_whole_area(pass, team)) {
        params.limit_B = UINT64_MAX;
        step->draws.geometry.batch_count += tp_geometry_shade(&rest, &params, team).batch_count;
    } else {
        while (rest.batch_count) {
            advance(pass, step->next, step, team);
            drop_bins(group, team);
            step->draws.geometry = tp_geometry_shade(&rest, &params, team);
        }
    }
}

static void finish_cells(struct phase *pass, const struct tp_team *team)
{
    pass->end = NULL;
    pass->stores = true;
    if (pass->tile ||
        shape_buffers(pass->group, team, team->size, (VkExtent2D){TP_CELL_SIZE, TP_CELL_SIZE}, 1))
        run_phase(pass, team);
}

void tp_group_run(struct tp_group *group, const struct tp_team *team)
{
    struct phase pass = {.group = group,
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
            run_tiles(group, team);
        else
            finish_cells(&pass, team);
    }
    drop_bins(group, team);
}
