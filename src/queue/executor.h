/* Runs recorded commands in order, each to completion, so that a barrier outside a render pass has
 * nothing to do. One executor belongs to one queue's thread. */
#pragma once

#include "check/checker.h"
#include "check/trace/trace.h"
#include "queue/command.h"
#include "tilemem/heap.h"

/* What the queues of a device share. */
struct tp_gpu {
    struct tp_jit *jit;
    struct tp_sync sync;
    struct tp_heap heap;
    struct tp_trace *trace;           /* optional */
    const struct tp_checker *checker; /* optional */
};

struct tp_executor;

/* NULL when out of memory. */
struct tp_executor *tp_executor_create(struct tp_gpu *gpu);

/* Accepts NULL. */
void tp_executor_destroy(struct tp_executor *executor);

/* Runs the command buffers of one batch. A failure loses the device, with a message. */
void tp_executor_run(struct tp_executor *executor, const struct tp_command_list *lists,
                     uint32_t list_count, struct tp_trace_mark mark);
