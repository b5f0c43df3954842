/* Runs shaders for one queue, on that queue's thread and a pool of workers.
 *
 * The work of a pass is collected, and runs when its merged subpasses end. It must stay valid until
 * the pass ends. An error is kept, and returned by tp_tiler_end_pass. */
#pragma once

#include "tiler/pass_plan.h"
#include "tiler/work.h"
#include "util/thread_pool.h"

struct tp_check;
struct tp_tiler;

/* `pool` has as many workers as the compiler's settings say. Both outlive the tiler. */
struct tp_tiler *tp_tiler_create(struct tp_jit *jit, struct tp_thread_pool *pool);
void tp_tiler_destroy(struct tp_tiler *tiler);

/* Has the checker observe all further work. It outlives the tiler. */
void tp_tiler_set_check(struct tp_tiler *tiler, struct tp_check *check);

/* The active queries. Work counts into what they are when it is given to the tiler. */
struct tp_counters *tp_tiler_counters(struct tp_tiler *tiler);

/* Outside a render pass: runs to completion. */
VkResult tp_tiler_dispatch(struct tp_tiler *tiler, const struct tp_dispatch *dispatch);

/* `reserved_B` is the size of the bound tile memory. */
void tp_tiler_begin_pass(struct tp_tiler *tiler, const struct tp_pass_plan *plan,
                         uint64_t reserved_B);
void tp_tiler_next_subpass(struct tp_tiler *tiler);

/* Opens or closes a per-tile block. */
void tp_tiler_set_per_tile(struct tp_tiler *tiler, bool per_tile);

void tp_tiler_set_capture(struct tp_tiler *tiler, bool is_active,
                          const struct tp_capture_control *control);

void tp_tiler_add_draw(struct tp_tiler *tiler, const struct tp_draw *draw);
void tp_tiler_add_dispatch(struct tp_tiler *tiler, const struct tp_dispatch *dispatch);
void tp_tiler_add_clear(struct tp_tiler *tiler, const struct tp_clear *clear);
void tp_tiler_add_barrier(struct tp_tiler *tiler, struct tp_barrier barrier);

/* Returns when the attachments are stored. */
VkResult tp_tiler_end_pass(struct tp_tiler *tiler);
