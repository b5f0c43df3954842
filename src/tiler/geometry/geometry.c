/* Shades as many batches as a limit on memory allows. */
#include "tiler/geometry/batch.h"

enum {
    /* Tasks beyond the limit do nothing, but each still costs a little. */
    MAX_TASKS = 1024
};

struct run {
    const struct tp_geometry_params *params;
    struct tp_batch *batches;
    atomic_uint started;
    _Atomic uint64_t used_B;
};

/* A task takes its batch only after testing the limit, so the shaded ones have no gaps. */
static void run_batch(void *data, uint32_t index, const struct tp_team *alone)
{
    (void)index;
    struct run *run = data;
    if (run->used_B > run->params->limit_B)
        return;
    const size_t *used_B = &alone->workers->used_B[run->params->lifetime];
    size_t before_B = *used_B;
    struct tp_batch *batch = &run->batches[run->started++];
    tp_batch_run(batch, run->params, alone);
    run->used_B += *used_B - before_B;
    if (run->params->lifetime == TP_LIFETIME_SPILLED) {
        batch->spilled_B = *used_B - before_B;
        tp_spill_note_use(alone->spill, &batch->last_use, batch->spilled_B);
    }
}

struct tp_geometry tp_geometry_shade(struct tp_geometry *unshaded,
                                     const struct tp_geometry_params *params,
                                     const struct tp_team *team)
{
    if (!unshaded->batch_count)
        return *unshaded;
    uint64_t used_B = 0;
    for (uint32_t i = 0; i < team->size; i++)
        used_B += team->workers[i].used_B[params->lifetime];

    /* Draws that capture are never in one run with others. */
    struct tp_team in_order = tp_team_member(team, 0);
    bool captures = unshaded->batches->first_segment->ready->capture;
    struct run run = {params, unshaded->batches, 0, used_B};
    while (run.started < unshaded->batch_count && run.used_B <= params->limit_B)
        tp_team_run(captures ? &in_order : team,
                    TP_MIN(unshaded->batch_count - run.started, (uint32_t)MAX_TASKS), run_batch,
                    &run);
    unshaded->batches += run.started;
    unshaded->batch_count -= run.started;
    return (struct tp_geometry){run.batches, run.started};
}
