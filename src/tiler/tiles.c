/* A tile shading pass. A whole tile is on chip and runs in phases, with its cells or its workgroups
 * in parallel inside a phase. */
#include "tiler/head.h"
#include "tiler/relay.h"
#include "util/clock.h"

enum {
    AMPLE_CELLS_PER_THREAD = 32
};

/* The tiles that the render area touches (rule P1), in the order that they run. */
struct tiles {
    const struct tp_group *group;
    uint32_t first_column, first_row, columns, count;
    uint32_t *order;
    struct tp_head head;
};

static struct tp_phase begin_tile(const void *data, uint32_t index, struct tp_tile_buffer *buffer)
{
    const struct tiles *tiles = data;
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
    return (struct tp_phase){
        .group = group,
        .loads = true,
        .first = group->first_step,
        .builtins = {{x, y}, {size.width, size.height, size.depth}, {apron.width, apron.height}},
        .area = readable,
        .tile = buffer,
    };
}

static void finish_tile(const void *data, struct tp_phase phase, const struct tp_team *team)
{
    const struct tiles *tiles = data;
    const struct tp_group *group = tiles->group;
    for (const struct tp_step *step = phase.first; step; step = step->next) {
        /* No barrier is needed after the load operation, not even to read another pixel. */
        bool needs_loads = step == group->first_step &&
                           (group->check ? group->reads_tile : tiles->head.reads_tile);
        if (step->follows_barrier || step->per_tile || needs_loads) {
            tp_phase_advance(&phase, step, step, team);
            if (group->check)
                tp_check_begin_phase(group->check, &team->workers->on_chip, step);
        }

        if (step->kind == TP_STEP_DISPATCH) {
            struct tp_shader_context context = tp_phase_context(&phase, step, phase.tile);
            tp_dispatch_run(&step->dispatch, &context, team);
            phase.first = step->next;
        } else if (step->per_tile) { /* rules P2 and P4 */
            tp_team_reset(team, TP_LIFETIME_TILE);
            tp_phase_draw_in_rounds(
                &phase,
                tp_geometry_plan(step->draws.first, step->view_mask, TP_LIFETIME_TILE, team), team);
        }
    }
    phase.end = NULL;
    phase.stores = true;
    tp_phase_run(&phase, team);
}

static void run_tile(void *data, uint32_t index, const struct tp_team *team)
{
    const struct tiles *tiles = data;
    const struct tp_group *group = tiles->group;
    uint64_t start_ns = group->trace ? tp_now_ns() : 0;
    struct tp_phase phase = begin_tile(tiles, index, &team->workers->on_chip);
    if (group->check)
        tp_check_begin_tile(group->check, &team->workers->on_chip);
    finish_tile(tiles, phase, team);
    if (group->trace)
        tp_trace_tile(group->trace, phase.builtins.offset, start_ns);
}

/* How many tiles a relay may have under way; zero where it is not allowed, or would gain nothing.
 */
static uint32_t count_runners(const struct tiles *tiles, VkExtent2D on_chip,
                              const struct tp_team *team)
{
    const struct tp_group *group = tiles->group;
    const uint32_t ample_cells = AMPLE_CELLS_PER_THREAD * team->size;
    const uint32_t most_cells = (on_chip.width / TP_CELL_SIZE + 2) *
                                (on_chip.height / TP_CELL_SIZE + 2) * group->grid.tileSize.depth;
    /* The checker and the trace follow one tile at a time. */
    bool is_allowed = !group->check && !group->trace &&
                      !(tp_jit_settings(group->jit)->debug & TP_DEBUG_NO_AHEAD) &&
                      !tiles->head.reads_tile && tiles->head.is_independent;
    bool gains = team->size > 1 && most_cells < ample_cells && tiles->head.end != group->first_step;
    return is_allowed && gains ? TP_MIN(team->size, 1 + ample_cells / most_cells) : 0;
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

void tp_group_run_tiles(struct tp_group *group, const struct tp_team *team)
{
    struct tp_rect area = group->plan->render_area;
    VkExtent3D size = group->grid.tileSize;
    VkExtent2D apron = group->grid.apronSize;
    struct tiles tiles = {
        .group = group,
        .first_column = (uint32_t)area.x0 / size.width,
        .first_row = (uint32_t)area.y0 / size.height,
        .head = tp_head_of(group),
    };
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
    uint32_t runner_count = in_parallel ? 0 : count_runners(&tiles, on_chip, team);
    uint32_t buffer_count = in_parallel ? team->size : TP_MAX(runner_count, 1u);
    if (!tiles.order || !tp_shape_buffers(group, team, buffer_count, on_chip, size.depth) ||
        (has_apron && !tp_group_snapshot(group, team)))
        return;

    order_tiles(&tiles, tp_jit_settings(group->jit));
    if (in_parallel) {
        tp_team_run(team, tiles.count, run_tile, &tiles);
    } else if (runner_count) {
        tp_relay_run(&(struct tp_relay){tiles.count, runner_count, tiles.head.end, &tiles,
                                        begin_tile, finish_tile},
                     team);
    } else {
        for (uint32_t i = 0; i < tiles.count; i++)
            run_tile(&tiles, i, team);
    }
}
