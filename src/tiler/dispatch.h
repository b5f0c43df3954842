/* Compute dispatches, inside a render pass or not. */
#pragma once

#include "jit/stages.h"
#include "tiler/team.h"
#include "tiler/work.h"

struct tp_ready_dispatch {
    const struct tp_dispatch *dispatch;
    tp_compute_fn run;
    size_t scratch_B;
    uint32_t groups_per_tile[3];
    uint32_t group_size;
    struct tp_counters counters;
};

/* Gets the code. `tile_size` matters only if the dispatch covers the tile. */
bool tp_dispatch_prepare(struct tp_ready_dispatch *ready, const struct tp_dispatch *dispatch,
                         const struct tp_counters *counters, const struct tp_resources *resources,
                         VkExtent3D tile_size);

/* `context` lacks only the bindings. Indirect parameters are read now. */
void tp_dispatch_run(const struct tp_ready_dispatch *ready, const struct tp_shader_context *context,
                     const struct tp_team *team);
