/* The threads that a piece of work may use, and what each of them owns. */
#pragma once

#include "tilemem/tile_buffer.h"
#include "util/arena.h"
#include "util/spill.h"
#include "util/thread_pool.h"

#include <stdalign.h>
#include <stdatomic.h>

/* Memory that grows to the largest size asked for, and is kept. */
struct tp_scratch {
    void *memory;
    size_t size_B;
};

/* How long memory is needed. */
enum tp_lifetime {
    TP_LIFETIME_GROUP,
    TP_LIFETIME_TILE,
    TP_LIFETIME_BINS,      /* shaded geometry that every tile reads */
    TP_LIFETIME_TILE_BINS, /* and that one tile reads */
    TP_LIFETIME_SPILLED,   /* like the bins, but in the spill */
    TP_LIFETIME_COUNT,
};

struct tp_worker {
    alignas(64) struct tp_arena arenas[TP_LIFETIME_COUNT];
    size_t used_B[TP_LIFETIME_COUNT];
    struct tp_tile_buffer on_chip;
    struct tp_scratch vertices, records, triangles, corners, rasterizer, workgroup, marks;
};

struct tp_team {
    struct tp_thread_pool *pool; /* NULL for a team of one */
    struct tp_worker *workers;   /* between loops, the calling thread has the first one's arenas */
    uint32_t size;
    uint32_t caller;            /* the calling thread's place among them */
    atomic_bool *out_of_memory; /* work that could not be done sets it */
    struct tp_spill *spill;
};

typedef void (*tp_work_fn)(void *data, uint32_t index, const struct tp_team *alone);

/* The team of just that thread. */
struct tp_team tp_team_member(const struct tp_team *team, uint32_t worker);

/* Runs tasks 0 to count - 1 and waits. Each is given the team of just its own thread. */
void tp_team_run(const struct tp_team *team, uint32_t count, tp_work_fn work, void *data);

void tp_team_reset(const struct tp_team *team, enum tp_lifetime lifetime);
/* Also frees the memory of each thread that used more than `most_B`. */
void tp_team_trim(const struct tp_team *team, enum tp_lifetime lifetime, uint64_t most_B);
void tp_team_close_spill(const struct tp_team *team);
void tp_worker_release(struct tp_worker *worker);

/* These two give memory of the calling thread's, aligned to 64 bytes, or NULL after setting
 * `out_of_memory`. Scratch memory keeps its contents when it grows, and starts as zeros. */
void *tp_team_alloc(const struct tp_team *team, enum tp_lifetime lifetime, size_t size_B);
void *tp_team_scratch(const struct tp_team *team, struct tp_scratch *scratch, size_t size_B);

/* Takes back whole cache lines from the end of the calling thread's last allocation. */
void tp_team_shrink(const struct tp_team *team, enum tp_lifetime lifetime, size_t spare_B);
