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
        tp_parallel_for(pool, 0, count, count_run, &tally);
        for (uint32_t i = 0; i < MOST_TASKS; i++)
            assert_int_equal(tally.runs[i], i < count);
        assert_int_equal(tally.clashes, 0);

        /* Now and then the workers get time to fall asleep. */
        if (loop % 4000 == 0)
            usleep(10000);
    }
    tp_thread_pool_destroy(pool);
}

enum {
    TURNS = 12
};

struct crew {
    struct tp_thread_pool *pool;
    struct tally members, loops;
    atomic_uint next_ticket, turn;
};

struct ticket {
    const struct crew *crew;
    uint32_t number;
};

static bool is_called(const void *data)
{
    const struct ticket *ticket = data;
    return ticket->crew->turn == ticket->number;
}

/* Loop n has 4n tasks. */
static void take_turns(void *data, uint32_t index, uint32_t worker)
{
    struct crew *crew = data;
    count_run(&crew->members, index, worker);
    for (struct ticket ticket = {crew, 0}; (ticket.number = crew->next_ticket++) < TURNS;) {
        tp_help_until(crew->pool, worker, is_called, &ticket);
        tp_parallel_for(crew->pool, worker, 4 * ticket.number, count_run, &crew->loops);
        crew->turn++;
        tp_wake_helpers(crew->pool);
    }
}

static void a_crew_takes_turns_to_run_loops(void **state)
{
    (void)state;
    struct tp_thread_pool *pool = tp_thread_pool_create(WORKERS);
    assert_non_null(pool);
    for (uint32_t round = 0; round < 300; round++) {
        struct crew crew = {.pool = pool};
        tp_run_crew(pool, take_turns, &crew);
        for (uint32_t i = 0; i < MOST_TASKS; i++) {
            assert_int_equal(crew.members.runs[i], i < WORKERS);
            assert_int_equal(crew.loops.runs[i], i / 4 < TURNS ? TURNS - 1 - i / 4 : 0);
        }
        assert_int_equal(crew.members.clashes + crew.loops.clashes, 0);
    }
    tp_thread_pool_destroy(pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_task_runs_once_on_a_worker_of_its_own),
        cmocka_unit_test(a_crew_takes_turns_to_run_loops),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
