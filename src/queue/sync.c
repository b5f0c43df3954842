#include "queue/sync.h"

#include "util/bits.h"
#include "util/clock.h"

void tp_sync_init(struct tp_sync *sync)
{
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&sync->changed, &attributes);
    pthread_condattr_destroy(&attributes);
    pthread_mutex_init(&sync->mutex, NULL);
    sync->busy_queue_count = 0;
    sync->has_failed = false;
    sync->is_lost = false;
}

void tp_sync_finish(struct tp_sync *sync)
{
    pthread_cond_destroy(&sync->changed);
    pthread_mutex_destroy(&sync->mutex);
}

static void unlock_and_notify(struct tp_sync *sync)
{
    pthread_cond_broadcast(&sync->changed);
    pthread_mutex_unlock(&sync->mutex);
}

void tp_sync_lose_device(struct tp_sync *sync)
{
    pthread_mutex_lock(&sync->mutex);
    sync->has_failed = true;
    if (!sync->busy_queue_count)
        sync->is_lost = true;
    unlock_and_notify(sync);
}

void tp_sync_set_busy(struct tp_sync *sync, bool is_busy)
{
    pthread_mutex_lock(&sync->mutex);
    sync->busy_queue_count += is_busy ? 1 : -1;
    pthread_mutex_unlock(&sync->mutex);
    if (sync->has_failed)
        tp_sync_lose_device(sync);
}

uint64_t tp_sync_read(struct tp_sync *sync, const struct tp_timeline *timeline)
{
    pthread_mutex_lock(&sync->mutex);
    uint64_t value = timeline->value;
    pthread_mutex_unlock(&sync->mutex);
    return value;
}

void tp_sync_write(struct tp_sync *sync, struct tp_timeline *timeline, uint64_t value)
{
    pthread_mutex_lock(&sync->mutex);
    timeline->value = value;
    unlock_and_notify(sync);
}

void tp_sync_signal(struct tp_sync *sync, const struct tp_sync_point *points, uint32_t count)
{
    pthread_mutex_lock(&sync->mutex);
    for (uint32_t i = 0; i < count; i++)
        points[i].timeline->value = TP_MAX(points[i].timeline->value, points[i].value);
    unlock_and_notify(sync);
}

VkResult tp_sync_wait_until(struct tp_sync *sync, tp_sync_condition_fn condition, const void *data,
                            uint64_t timeout_ns)
{
    uint64_t deadline_ns = tp_now_ns() + TP_MIN(timeout_ns, (uint64_t)INT64_MAX / 2);
    struct timespec deadline = {(time_t)(deadline_ns / TP_NS_PER_SECOND),
                                (long)(deadline_ns % TP_NS_PER_SECOND)};

    pthread_mutex_lock(&sync->mutex);
    bool is_met = !sync->is_lost && condition(data);
    for (bool has_time = timeout_ns > 0; has_time && !is_met && !sync->is_lost;) {
        has_time = pthread_cond_timedwait(&sync->changed, &sync->mutex, &deadline) == 0;
        is_met = !sync->is_lost && condition(data);
    }
    pthread_mutex_unlock(&sync->mutex);

    if (sync->is_lost)
        return VK_ERROR_DEVICE_LOST;
    return is_met ? VK_SUCCESS : VK_TIMEOUT;
}

static bool is_reached(const void *data)
{
    const struct tp_sync_point *point = data;
    return point->timeline->value >= point->value;
}

VkResult tp_sync_wait(struct tp_sync *sync, struct tp_sync_point point, uint64_t timeout_ns)
{
    return tp_sync_wait_until(sync, is_reached, &point, timeout_ns);
}

VkResult tp_sync_stall(struct tp_sync *sync, struct tp_sync_point point)
{
    tp_sync_set_busy(sync, false);
    tp_sync_wait(sync, point, UINT64_MAX);
    tp_sync_set_busy(sync, true);
    return sync->has_failed ? VK_ERROR_DEVICE_LOST : VK_SUCCESS;
}
