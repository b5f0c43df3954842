#include "queue/queue.h"

#include <stdlib.h>

struct tp_batch *tp_batch_create(uint32_t wait_count, uint32_t list_count, uint32_t signal_count)
{
    /* One more signal is the queue's own. */
    size_t point_count = (size_t)wait_count + signal_count + 1;
    struct tp_batch *batch = malloc(sizeof(*batch) + point_count * sizeof(struct tp_sync_point) +
                                    list_count * sizeof(struct tp_command_list));
    if (!batch)
        return NULL;
    struct tp_sync_point *points = (struct tp_sync_point *)(batch + 1);
    *batch = (struct tp_batch){
        .waits = points,
        .signals = points + wait_count,
        .lists = (struct tp_command_list *)(points + point_count),
    };
    return batch;
}

void tp_batch_destroy(struct tp_batch *batch)
{
    free(batch);
}

/* NULL when the queue stops. */
static struct tp_batch *take_batch(struct tp_queue *queue)
{
    pthread_mutex_lock(&queue->mutex);
    while (!queue->first && !queue->is_stopping)
        pthread_cond_wait(&queue->changed, &queue->mutex);
    struct tp_batch *batch = queue->first;
    if (batch)
        queue->first = batch->next;
    pthread_mutex_unlock(&queue->mutex);
    return batch;
}

static void run_batch(struct tp_queue *queue, const struct tp_batch *batch)
{
    struct tp_sync *sync = &queue->gpu->sync;
    tp_sync_set_busy(sync, true);
    for (uint32_t i = 0; i < batch->wait_count && !sync->has_failed; i++)
        tp_sync_stall(sync, batch->waits[i]);
    if (!sync->has_failed)
        tp_executor_run(queue->executor, batch->lists, batch->list_count, batch->mark);
    if (!sync->has_failed)
        tp_sync_signal(sync, batch->signals, batch->signal_count);
    tp_sync_set_busy(sync, false);
}

static void *queue_main(void *data)
{
    struct tp_queue *queue = data;
    for (struct tp_batch *batch = take_batch(queue); batch; batch = take_batch(queue)) {
        tp_patience_renew(&queue->patience);
        run_batch(queue, batch);
        tp_batch_destroy(batch);
    }
    return NULL;
}

void tp_queue_init(struct tp_queue *queue, struct tp_gpu *gpu)
{
    *queue = (struct tp_queue){.gpu = gpu};
    pthread_mutex_init(&queue->patience.mutex, NULL);
    pthread_mutex_init(&queue->mutex, NULL);
    pthread_cond_init(&queue->changed, NULL);
}

void tp_queue_finish(struct tp_queue *queue)
{
    if (queue->executor) {
        pthread_mutex_lock(&queue->mutex);
        queue->is_stopping = true;
        pthread_cond_signal(&queue->changed);
        pthread_mutex_unlock(&queue->mutex);
        pthread_join(queue->thread, NULL);
        tp_executor_destroy(queue->executor);
    }
    pthread_cond_destroy(&queue->changed);
    pthread_mutex_destroy(&queue->mutex);
    pthread_mutex_destroy(&queue->patience.mutex);
}

bool tp_queue_start(struct tp_queue *queue)
{
    if (queue->executor)
        return true;
    queue->executor = tp_executor_create(queue->gpu);
    if (queue->executor && !tp_thread_start(&queue->thread, "tilepipe-queue", queue_main, queue)) {
        tp_executor_destroy(queue->executor);
        queue->executor = NULL;
    }
    return queue->executor;
}

void tp_queue_submit(struct tp_queue *queue, struct tp_batch *batch)
{
    batch->next = NULL;
    batch->signals[batch->signal_count++] =
        (struct tp_sync_point){&queue->completed_count, ++queue->submitted_count};

    pthread_mutex_lock(&queue->mutex);
    if (queue->first)
        queue->last->next = batch;
    else
        queue->first = batch;
    queue->last = batch;
    pthread_mutex_unlock(&queue->mutex);
    pthread_cond_signal(&queue->changed);
}

VkResult tp_queue_wait_idle(struct tp_queue *queue)
{
    struct tp_sync_point last = {&queue->completed_count, queue->submitted_count};
    return tp_sync_wait(&queue->gpu->sync, last, UINT64_MAX);
}
