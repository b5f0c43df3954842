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
    tp_batch_run(&run->batches[run->started++], run->params, alone);
    run->used_B += *used_B - before_B;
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
    struct tp_team in_order = {NULL, team->workers, 1, team->out_of_memory};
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

static struct tp_batch unshaded_copy(const struct tp_batch *batch)
{
    return (struct tp_batch){.first_segment = batch->first_segment,
                             .first_primitive = batch->first_primitive,
                             .primitive_count = batch->primitive_count};
}

void tp_geometry_forget(struct tp_geometry shaded)
{
    for (uint32_t i = 0; i < shaded.batch_count; i++) {
        struct tp_batch forgotten = unshaded_copy(&shaded.batches[i]);
        struct tp_rect cells = {INT32_MAX, INT32_MAX, 0, 0};
        for (const struct tp_batch *part = &shaded.batches[i]; part; part = part->overflow) {
            struct tp_rect bins = part->bins;
            uint32_t shift = part->bin_shift;
            if (!tp_rect_is_empty(bins))
                cells = (struct tp_rect){
                    TP_MIN(cells.x0, bins.x0 << shift), TP_MIN(cells.y0, bins.y0 << shift),
                    TP_MAX(cells.x1, bins.x1 << shift), TP_MAX(cells.y1, bins.y1 << shift)};
        }
        forgotten.bins = cells;
        shaded.batches[i] = forgotten;
    }
}

struct tp_geometry tp_geometry_select(struct tp_geometry forgotten, struct tp_rect area,
                                      const struct tp_team *team)
{
    struct tp_geometry selected = {
        tp_team_alloc(team, TP_LIFETIME_TILE, forgotten.batch_count * sizeof(struct tp_batch)), 0};
    for (uint32_t i = 0; i < forgotten.batch_count && selected.batches; i++) {
        if (!tp_rect_is_empty(tp_rect_intersect(forgotten.batches[i].bins, tp_cells_of(area))))
            selected.batches[selected.batch_count++] = unshaded_copy(&forgotten.batches[i]);
    }
    return selected;
}
