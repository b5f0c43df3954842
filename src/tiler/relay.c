#include "tiler/relay.h"

/* Claiming a cell lowers `unclaimed`, and holds up the head, so that `phase` cannot change. */
struct head {
    alignas(64) struct tp_phase phase;
    atomic_uint unclaimed, unfinished;
};

struct course {
    const struct tp_relay *relay;
    const struct tp_team *team;
    struct head *heads; /* by tile, in a ring */
    atomic_uint next_tile, turn;
};

/* A thread, and the tile whose turn it waits for. */
struct runner {
    struct course *course;
    uint32_t worker, tile;
};

static struct head *head_of(const struct course *course, uint32_t tile)
{
    return &course->heads[tile % course->relay->runner_count];
}

static void draw_cells(const struct runner *runner, struct head *head)
{
    const struct tp_team alone = tp_team_member(runner->course->team, runner->worker);
    for (uint32_t left = head->unclaimed; left;) {
        if (!atomic_compare_exchange_weak(&head->unclaimed, &left, left - 1))
            continue;
        tp_phase_run_cell(&head->phase, tp_phase_cell_count(&head->phase) - left, &alone);
        if (--head->unfinished == 0)
            tp_wake_helpers(runner->course->team->pool);
        left = head->unclaimed;
    }
}

static bool has_turn(const struct runner *runner)
{
    return runner->course->turn == runner->tile &&
           !head_of(runner->course, runner->tile)->unfinished;
}

static bool has_turn_or_cells(const void *data)
{
    const struct runner *runner = data;
    return has_turn(runner) || head_of(runner->course, runner->course->turn)->unclaimed;
}

static void wait_for_turn(const struct runner *runner)
{
    while (!has_turn(runner)) {
        draw_cells(runner, head_of(runner->course, runner->course->turn));
        tp_help_until(runner->course->team->pool, runner->worker, has_turn_or_cells, runner);
    }
}

static void run_tile(const struct runner *runner, struct tp_tile_buffer *buffer)
{
    struct course *course = runner->course;
    const struct tp_relay *relay = course->relay;
    struct head *head = head_of(course, runner->tile);
    head->phase = relay->begin(relay->data, runner->tile, buffer);
    head->phase.end = relay->head_end;
    head->unfinished = tp_phase_cell_count(&head->phase);
    head->unclaimed = head->unfinished;
    tp_wake_helpers(course->team->pool);
    draw_cells(runner, head);
    wait_for_turn(runner);

    struct tp_phase rest = head->phase;
    rest.loads = false;
    rest.first = relay->head_end;
    struct tp_team team = *course->team;
    team.caller = runner->worker;
    relay->finish(relay->data, rest, &team);
    course->turn++;
    tp_wake_helpers(team.pool);
}

static void run_tiles(void *data, uint32_t index, uint32_t worker)
{
    struct runner runner = {data, worker, 0};
    const struct tp_relay *relay = runner.course->relay;
    while (index < relay->runner_count &&
           (runner.tile = runner.course->next_tile++) < relay->tile_count)
        run_tile(&runner, &runner.course->team->workers[index].on_chip);
    runner.tile = relay->tile_count;
    wait_for_turn(&runner);
}

void tp_relay_run(const struct tp_relay *relay, const struct tp_team *team)
{
    struct course course = {
        relay, team,
        tp_team_alloc(team, TP_LIFETIME_GROUP, relay->runner_count * sizeof(struct head)), 0, 0};
    if (!course.heads)
        return;
    for (uint32_t i = 0; i < relay->runner_count; i++)
        course.heads[i] = (struct head){0};
    tp_run_crew(team->pool, run_tiles, &course);
}
