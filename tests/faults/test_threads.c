/* Threads create pipelines, record and submit at once, on two devices that share a disk cache. */
#include "work.h"

#include <pthread.h>

enum {
    DEVICES = 2,
    THREADS = 8,
    ROUNDS = 3
};

struct worker {
    pthread_t thread;
    struct kit *kit;
    VkPipelineCache cache;
    pthread_mutex_t *queue_lock;
    uint32_t number;
};

static _Thread_local pthread_mutex_t *queue_lock;

/* Two threads share each queue, which the application has to lock. The kit's calls come here. */
WORK_WRAPPED(vkQueueSubmit);
WORK_WRAPPED(vkQueueWaitIdle);

VkResult wrap_vkQueueSubmit(VkQueue queue, uint32_t count, const VkSubmitInfo *batches,
                            VkFence fence)
{
    pthread_mutex_lock(queue_lock);
    const VkResult result = real_vkQueueSubmit(queue, count, batches, fence);
    pthread_mutex_unlock(queue_lock);
    return result;
}

VkResult wrap_vkQueueWaitIdle(VkQueue queue)
{
    pthread_mutex_lock(queue_lock);
    const VkResult result = real_vkQueueWaitIdle(queue);
    pthread_mutex_unlock(queue_lock);
    return result;
}

static void *work(void *data)
{
    const struct worker *worker = data;
    queue_lock = worker->queue_lock;
    for (uint32_t round = 0; round < ROUNDS; round++) {
        struct kit *kit = kit_borrow(worker->kit);
        kit->queues[0] = kit->queues[worker->number / DEVICES % KIT_MAX_QUEUES];
        /* Some code is new, and some is being compiled by another thread. */
        work_dispatch(kit, worker->cache, worker->number / 3 + round);
        work_draw(kit, worker->cache, round % 2);
        kit_abandon(kit);
    }
    return NULL;
}

static void threads_and_devices_keep_apart(void **state)
{
    (void)state;
    const char *folder = work_create_cache_folder();
    struct kit *kits[DEVICES];
    VkPipelineCache caches[DEVICES];
    for (size_t i = 0; i < DEVICES; i++) {
        kits[i] = test_kit_with((struct test_settings){.threads = "2"});
        caches[i] = kit_pipeline_cache(kits[i], NULL);
    }
    /* A thread cannot jump into the test, so it exits. */
    kit_set_failure_handler(NULL);

    pthread_mutex_t locks[DEVICES * KIT_MAX_QUEUES];
    for (size_t i = 0; i < KIT_COUNT(locks); i++)
        pthread_mutex_init(&locks[i], NULL);
    struct worker workers[THREADS];
    for (uint32_t i = 0; i < THREADS; i++) {
        workers[i] = (struct worker){.kit = kits[i % DEVICES],
                                     .cache = caches[i % DEVICES],
                                     .queue_lock = &locks[i % KIT_COUNT(locks)],
                                     .number = i};
        assert_int_equal(pthread_create(&workers[i].thread, NULL, work, &workers[i]), 0);
    }
    for (size_t i = 0; i < THREADS; i++)
        pthread_join(workers[i].thread, NULL);
    for (size_t i = 0; i < DEVICES; i++)
        test_finish(kits[i]);
    work_remove_folder(folder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(threads_and_devices_keep_apart)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
