#include "tiler/team.h"

#include "util/patience.h"

#include <stdlib.h>
#include <string.h>

enum {
    ALIGNMENT_B = 64
};

struct loop {
    const struct tp_team *team;
    tp_work_fn work;
    void *data;
};

struct tp_team tp_team_member(const struct tp_team *team, uint32_t worker)
{
    struct tp_team alone = *team;
    alone.pool = NULL;
    alone.workers += worker;
    alone.size = 1;
    alone.caller = 0;
    return alone;
}

static void run_task(void *data, uint32_t index, uint32_t worker)
{
    const struct loop *loop = data;
    struct tp_team alone = tp_team_member(loop->team, worker);
    loop->work(loop->data, index, &alone);
}

void tp_team_run(const struct tp_team *team, uint32_t count, tp_work_fn work, void *data)
{
    if (team->pool) {
        tp_parallel_for(team->pool, team->caller, count, run_task,
                        &(struct loop){team, work, data});
        return;
    }
    for (uint32_t i = 0; i < count; i++)
        work(data, i, team);
}

void tp_team_reset(const struct tp_team *team, enum tp_lifetime lifetime)
{
    tp_team_trim(team, lifetime, UINT64_MAX);
}

void tp_team_trim(const struct tp_team *team, enum tp_lifetime lifetime, uint64_t most_B)
{
    for (struct tp_worker *worker = team->workers; worker < team->workers + team->size; worker++) {
        if (worker->used_B[lifetime] > most_B)
            tp_arena_release(&worker->arenas[lifetime]);
        else
            tp_arena_reset(&worker->arenas[lifetime]);
        worker->used_B[lifetime] = 0;
    }
}

void tp_team_close_spill(const struct tp_team *team)
{
    for (uint32_t i = 0; i < team->size; i++)
        tp_arena_release(&team->workers[i].arenas[TP_LIFETIME_SPILLED]);
    tp_team_reset(team, TP_LIFETIME_SPILLED);
    tp_spill_close(team->spill);
}

void tp_worker_release(struct tp_worker *worker)
{
    for (uint32_t i = 0; i < TP_LIFETIME_COUNT; i++)
        tp_arena_release(&worker->arenas[i]);
    tp_tile_buffer_release(&worker->on_chip);
    free(worker->vertices.memory);
    free(worker->records.memory);
    free(worker->triangles.memory);
    free(worker->corners.memory);
    free(worker->rasterizer.memory);
    free(worker->workgroup.memory);
    free(worker->marks.memory);
}

void *tp_team_alloc(const struct tp_team *team, enum tp_lifetime lifetime, size_t size_B)
{
    void *memory = tp_arena_alloc_aligned(&team->workers->arenas[lifetime], size_B, ALIGNMENT_B);
    if (memory)
        team->workers->used_B[lifetime] += tp_round_up(size_B, ALIGNMENT_B);
    else
        *team->out_of_memory = true;
    return memory;
}

void tp_team_shrink(const struct tp_team *team, enum tp_lifetime lifetime, size_t spare_B)
{
    spare_B -= spare_B % ALIGNMENT_B;
    tp_arena_shrink(&team->workers->arenas[lifetime], spare_B);
    team->workers->used_B[lifetime] -= spare_B;
}

void *tp_team_scratch(const struct tp_team *team, struct tp_scratch *scratch, size_t size_B)
{
    if (size_B <= scratch->size_B)
        return scratch->memory;

    size_B = tp_round_up(TP_MAX(size_B, 2 * scratch->size_B), ALIGNMENT_B);
    uint8_t *memory = tp_patient_alloc(ALIGNMENT_B, size_B);
    if (!memory) {
        *team->out_of_memory = true;
        return NULL;
    }
    if (scratch->memory)
        memcpy(memory, scratch->memory, scratch->size_B);
    memset(memory + scratch->size_B, 0, size_B - scratch->size_B);
    free(scratch->memory);
    *scratch = (struct tp_scratch){memory, size_B};
    return memory;
}
