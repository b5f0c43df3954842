#include "tiler/dispatch.h"

#include <string.h>

/* Enough that uneven workgroups even out, and few enough that taking one costs nothing. */
enum {
    TASKS_PER_WORKER = 32
};

static uint32_t largest_power_of_two_dividing(uint32_t value, uint32_t limit)
{
    return TP_MIN(value & -value, limit);
}

/* Rule P8: exactly one invocation for each block of pixels, so the size must divide their count. */
static void cover_tile(const struct tp_shader_info *info, VkExtent3D tile_size,
                       uint32_t local_size[3], uint32_t groups[3])
{
    /* Where pixels are shaded one by one, 16 lanes are then one block of the tile. */
    static const uint32_t preferred[3] = {4, 16, 1};
    const uint32_t pixels[3] = {tile_size.width, tile_size.height, tile_size.depth};
    for (uint32_t axis = 0; axis < 3; axis++) {
        uint32_t invocations =
            (uint32_t)tp_div_round_up(pixels[axis], info->tile_shading_rate[axis]);
        uint32_t declared = info->local_size[axis];
        if (!declared || invocations % declared)
            local_size[axis] = largest_power_of_two_dividing(
                invocations, declared ? 1u << (31 - __builtin_clz(declared)) : preferred[axis]);
        groups[axis] = invocations / local_size[axis];
    }
}

bool tp_dispatch_prepare(struct tp_ready_dispatch *ready, const struct tp_dispatch *dispatch,
                         const struct tp_counters *counters, const struct tp_resources *resources,
                         VkExtent3D tile_size)
{
    const struct tp_shader_info *info = tp_shader_info(dispatch->shader);
    struct tp_compute_key key;
    *ready = (struct tp_ready_dispatch){.dispatch = dispatch, .counters = *counters};
    /* Rule Q2: without a rate, one workgroup; without a size, one invocation. */
    for (uint32_t axis = 0; axis < 3; axis++) {
        key.local_size[axis] = TP_MAX(info->local_size[axis], 1u);
        ready->groups_per_tile[axis] = 1;
    }
    if (dispatch->covers_tile && info->tile_shading_rate[0])
        cover_tile(info, tile_size, key.local_size, ready->groups_per_tile);

    ready->group_size = key.local_size[0] * key.local_size[1] * key.local_size[2];
    ready->run = tp_shader_compute_fn(dispatch->shader, &key, resources, &ready->scratch_B);
    return ready->run;
}

struct launch {
    const struct tp_ready_dispatch *ready;
    struct tp_compute_job job;
    uint64_t group_count, groups_per_task;
};

static void run_groups(void *data, uint32_t task, const struct tp_team *alone)
{
    const struct launch *launch = data;
    struct tp_compute_job job = launch->job;
    job.scratch = tp_team_scratch(alone, &alone->workers->workgroup, launch->ready->scratch_B);

    uint64_t first = task * launch->groups_per_task;
    uint64_t end = TP_MIN(first + launch->groups_per_task, launch->group_count);
    for (uint64_t index = first; index < end && job.scratch && !tp_is_overdue(job.context.deadline);
         index++) {
        uint64_t rest = index;
        for (uint32_t axis = 0; axis < 3; axis++) {
            job.group[axis] = launch->job.group[axis] + (uint32_t)(rest % job.group_count[axis]);
            rest /= job.group_count[axis];
        }
        launch->ready->run(&job);
    }
}

void tp_dispatch_run(const struct tp_ready_dispatch *ready, const struct tp_shader_context *context,
                     const struct tp_team *team)
{
    const struct tp_dispatch *dispatch = ready->dispatch;
    struct launch launch = {.ready = ready, .job.context = *context};
    struct tp_compute_job *job = &launch.job;
    job->context.bindings = dispatch->bindings;
    job->context.deadline = ready->counters.deadline;
    job->context.command = dispatch->name;
    if (dispatch->covers_tile) {
        memcpy(job->group_count, ready->groups_per_tile, sizeof(job->group_count));
    } else {
        memcpy(job->group, dispatch->first_group, sizeof(job->group));
        memcpy(job->group_count,
               dispatch->indirect ? (const void *)dispatch->indirect : dispatch->group_count,
               sizeof(job->group_count));
    }

    /* Counts beyond the limit come from memory that holds no parameters, such as a lost tile heap.
     */
    launch.group_count = 1;
    for (uint32_t axis = 0; axis < 3; axis++)
        launch.group_count *=
            job->group_count[axis] <= TP_MAX_WORKGROUP_COUNT ? job->group_count[axis] : 0;
    if (!launch.group_count)
        return;
    tp_count(&ready->counters, TP_STATISTIC_COMPUTE_INVOCATIONS,
             launch.group_count * ready->group_size);
    launch.groups_per_task =
        tp_div_round_up(launch.group_count, (uint64_t)team->size * TASKS_PER_WORKER);
    tp_team_run(team, (uint32_t)tp_div_round_up(launch.group_count, launch.groups_per_task),
                run_groups, &launch);
}
