/* Fences, semaphores, events and the availability of queries are all timelines: counters that one
 * lock per device guards. Thread-safe. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

struct tp_sync {
    pthread_mutex_t mutex;
    pthread_cond_t changed;
    uint32_t busy_queue_count;
    /* After a failure the queues stop, and only then is the device lost: an application that sees
     * the loss may destroy whatever their commands point to. */
    atomic_bool has_failed, is_lost;
};

/* One with two states is at 0 or 1. */
struct tp_timeline {
    uint64_t value;
};

struct tp_sync_point {
    struct tp_timeline *timeline;
    uint64_t value;
};

/* Called with the lock held, so it may read timelines directly. */
typedef bool (*tp_sync_condition_fn)(const void *data);

void tp_sync_init(struct tp_sync *sync);
void tp_sync_finish(struct tp_sync *sync);

/* Once no queue is busy, ends every wait, present and future, with VK_ERROR_DEVICE_LOST. */
void tp_sync_lose_device(struct tp_sync *sync);

/* A queue is busy while it may touch the application's objects, except in tp_sync_stall. */
void tp_sync_set_busy(struct tp_sync *sync, bool is_busy);

uint64_t tp_sync_read(struct tp_sync *sync, const struct tp_timeline *timeline);
void tp_sync_write(struct tp_sync *sync, struct tp_timeline *timeline, uint64_t value);

/* Raises timelines all at once: whoever sees one of them move may destroy the others. */
void tp_sync_signal(struct tp_sync *sync, const struct tp_sync_point *points, uint32_t count);

/* VK_SUCCESS, VK_TIMEOUT or VK_ERROR_DEVICE_LOST. */
VkResult tp_sync_wait_until(struct tp_sync *sync, tp_sync_condition_fn condition, const void *data,
                            uint64_t timeout_ns);
VkResult tp_sync_wait(struct tp_sync *sync, struct tp_sync_point point, uint64_t timeout_ns);

/* The wait of a busy queue: VK_SUCCESS or VK_ERROR_DEVICE_LOST. */
VkResult tp_sync_stall(struct tp_sync *sync, struct tp_sync_point point);
