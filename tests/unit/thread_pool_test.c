#include "util/thread_pool.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stddef.h>
#include <unistd.h>

#include <cmocka.h>

enum {
    WORKERS = 4,
    MOST_TASKS = 50
};

struct tally {
    uint32_t runs[MOST_TASKS];
    atomic_bool is_busy[WORKERS];
    atomic_uint clashes;
};

static void count_run(void *data, uint32_t index, uint32_t worker)
{
    struct tally *tally = data;
    tally->clashes += atomic_exchange(&tally->is_busy[worker], true);
    tally->runs[index]++;
    tally->is_busy[worker] = false;
}

static void each_task_runs_once_on_a_worker_of_its_own(void **state)
{
    (void)state;
    struct tp_thread_pool *pool = tp_thread_pool_create(WORKERS);
    assert_non_null(pool);
    for (uint32_t loop = 0; loop < 20000; loop++) {
        struct tally tally = {0};
        uint32_t count = loop % MOST_TASKS;
        tp_parallel_for(pool, count, count_run, &tally);
        for (uint32_t i = 0; i < MOST_TASKS; i++)
            assert_int_equal(tally.runs[i], i < count);
        assert_int_equal(tally.clashes, 0);

        /* Now and then the workers get time to fall asleep. */
        if (loop % 4000 == 0)
            usleep(10000);
    }
    tp_thread_pool_destroy(pool);
}

struct spares {
    struct tally tally;
    atomic_uint unfinished;
};

static void count_spare(void *data, uint32_t index, uint32_t worker)
{
    struct spares *spares = data;
    count_run(&spares->tally, index, worker);
    spares->unfinished--;
}

static void spare_tasks_run_once_they_are_released(void **state)
{
    (void)state;
    struct tp_thread_pool *pool = tp_thread_pool_create(WORKERS);
    assert_non_null(pool);
    for (uint32_t round = 0; round < 300; round++) {
        struct spares spares = {0};
        tp_set_spare_work(pool, count_spare, &spares);
        for (uint32_t released = 10; released <= MOST_TASKS; released += 10) {
            spares.unfinished = 10;
            tp_release_spare_tasks(pool, 10);
            tp_parallel_for(pool, round % MOST_TASKS, count_run, &(struct tally){0});
            tp_work_until_zero(pool, &spares.unfinished);
            for (uint32_t i = 0; i < MOST_TASKS; i++)
                assert_int_equal(spares.tally.runs[i], i < released);
        }
        assert_int_equal(spares.tally.clashes, 0);
    }
    tp_thread_pool_destroy(pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_task_runs_once_on_a_worker_of_its_own),
        cmocka_unit_test(spare_tasks_run_once_they_are_released),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
