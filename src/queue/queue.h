/* A queue: batches run in order on a thread of its own, which starts with the first of them.
 * Only one thread at a time may call these functions for one queue. */
#pragma once

#include "queue/executor.h"
#include "util/patience.h"

/* Its arrays start empty, with the room that tp_batch_create was asked for. */
struct tp_batch {
    struct tp_batch *next;
    struct tp_sync_point *waits, *signals;
    struct tp_command_list *lists;
    uint32_t wait_count, signal_count, list_count;
    struct tp_trace_mark mark;
};

struct tp_queue {
    struct tp_gpu *gpu;
    struct tp_executor *executor; /* NULL until the thread has started */
    pthread_t thread;

    pthread_mutex_t mutex;
    pthread_cond_t changed;
    struct tp_batch *first, *last;
    bool is_stopping;

    uint64_t submitted_count;
    struct tp_timeline completed_count;
    struct tp_patience patience;
};

/* NULL when out of memory. The queue's thread frees it, so it never comes from the application's
 * allocator, which may be called only on the application's threads. */
struct tp_batch *tp_batch_create(uint32_t wait_count, uint32_t list_count, uint32_t signal_count);
void tp_batch_destroy(struct tp_batch *batch);

void tp_queue_init(struct tp_queue *queue, struct tp_gpu *gpu);

/* Waits for the batches that are left. */
void tp_queue_finish(struct tp_queue *queue);

/* Must succeed before the first submission. Does nothing once it has. */
bool tp_queue_start(struct tp_queue *queue);

/* Takes over the batch. */
void tp_queue_submit(struct tp_queue *queue, struct tp_batch *batch);

VkResult tp_queue_wait_idle(struct tp_queue *queue);
