#include "util/thread_pool.h"

#include "util/bits.h"
#include "util/thread_slots.h"

#include <fenv.h>
#include <sched.h>
#include <signal.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    STACK_B = 32 << 20,
    CACHE_LINE_B = 64,
    /* A waiter first spins for a few microseconds, then offers its CPU for some hundred. */
    BUSY_SPINS = 128,
    YIELDING_SPINS = 400,
    AMPLE_TASKS_PER_THREAD = 32,
    LONGEST_RUN = 8,
};

struct thread_start {
    void *(*run)(void *);
    void *data;
    void *patience;
};

struct worker {
    struct tp_thread_pool *pool;
    pthread_t thread;
};

/* Something that threads wait for: first by spinning, then asleep. */
struct signal {
    pthread_cond_t condition;
    atomic_uint sleepers;
};

struct tp_thread_pool {
    /* Taking a task lowers `unclaimed`. A thread that did so holds up the loop, so the loop's
     * description cannot change while it reads it; any other thread never looks. */
    alignas(CACHE_LINE_B) atomic_uint unclaimed;
    tp_task_fn task;
    void *data;
    uint32_t count;
    atomic_bool is_stopping;
    atomic_int callers_cpu;

    alignas(CACHE_LINE_B) atomic_uint unfinished;

    /* The crew's tasks, claimed in the same way. */
    alignas(CACHE_LINE_B) atomic_uint crew_unclaimed, crew_unfinished;
    tp_task_fn crew_task;
    void *crew_data;

    alignas(CACHE_LINE_B) pthread_mutex_t mutex;
    struct signal work, done;
    bool has_started;
    uint32_t size, thread_count;
    struct worker *workers; /* worker 0 is the caller, and has no entry */
};

static void *thread_main(void *data)
{
    struct thread_start start = *(struct thread_start *)data;
    free(data);
    fesetenv(FE_DFL_ENV);
    tp_set_thread_slot(TP_SLOT_PATIENCE, start.patience);
    return start.run(start.data);
}

bool tp_thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *data)
{
    pthread_attr_t attributes;
    struct thread_start *start = malloc(sizeof(*start));
    if (!start || pthread_attr_init(&attributes) != 0) {
        free(start);
        return false;
    }
    *start = (struct thread_start){run, data, tp_thread_slot(TP_SLOT_PATIENCE)};
    pthread_attr_setstacksize(&attributes, STACK_B);

    /* Faults stay deliverable, so that a crash handler or a sanitizer can report them. */
    sigset_t blocked, callers;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGSEGV);
    sigdelset(&blocked, SIGBUS);
    sigdelset(&blocked, SIGFPE);
    sigdelset(&blocked, SIGILL);
    pthread_sigmask(SIG_SETMASK, &blocked, &callers);
    bool has_started = pthread_create(thread, &attributes, thread_main, start) == 0;
    pthread_sigmask(SIG_SETMASK, &callers, NULL);
    pthread_attr_destroy(&attributes);

    if (has_started)
        pthread_setname_np(*thread, name);
    else
        free(start);
    return has_started;
}

static void relax(void)
{
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("yield");
#endif
}

static void wait_until(struct tp_thread_pool *pool, struct signal *signal,
                       bool (*is_met)(const void *), const void *data)
{
    for (uint32_t spin = 0; spin < BUSY_SPINS + YIELDING_SPINS; spin++) {
        if (is_met(data))
            return;
        if (spin < BUSY_SPINS)
            relax();
        else
            sched_yield();
    }
    pthread_mutex_lock(&pool->mutex);
    signal->sleepers++;
    while (!is_met(data))
        pthread_cond_wait(&signal->condition, &pool->mutex);
    signal->sleepers--;
    pthread_mutex_unlock(&pool->mutex);
}

static void wake(struct tp_thread_pool *pool, struct signal *signal, uint32_t count)
{
    if (!signal->sleepers)
        return;
    pthread_mutex_lock(&pool->mutex);
    if (count >= signal->sleepers) {
        pthread_cond_broadcast(&signal->condition);
    } else {
        while (count--)
            pthread_cond_signal(&signal->condition);
    }
    pthread_mutex_unlock(&pool->mutex);
}

static bool has_work(const void *data)
{
    const struct tp_thread_pool *pool = data;
    return pool->unclaimed || pool->crew_unclaimed || pool->is_stopping;
}

static bool is_zero(const void *count)
{
    return !*(const atomic_uint *)count;
}

static void run_tasks(struct tp_thread_pool *pool, uint32_t worker)
{
    uint32_t finished = 0;
    for (uint32_t left = pool->unclaimed; left;) {
        /* Neighbouring tasks share data, so a thread takes a few while there are plenty. */
        uint32_t run =
            TP_MIN(1 + left / (pool->size * AMPLE_TASKS_PER_THREAD), (uint32_t)LONGEST_RUN);
        if (atomic_compare_exchange_weak(&pool->unclaimed, &left, left - run)) {
            for (uint32_t i = 0; i < run; i++)
                pool->task(pool->data, pool->count - left + i, worker);
            finished += run;
            left = pool->unclaimed;
        }
    }
    if (finished && atomic_fetch_sub(&pool->unfinished, finished) == finished)
        wake(pool, &pool->done, 1);
}

static void run_crew_tasks(struct tp_thread_pool *pool, uint32_t worker)
{
    for (uint32_t left = pool->crew_unclaimed; left;) {
        if (atomic_compare_exchange_weak(&pool->crew_unclaimed, &left, left - 1)) {
            pool->crew_task(pool->crew_data, pool->size - left, worker);
            if (--pool->crew_unfinished == 0)
                tp_wake_helpers(pool);
            left = pool->crew_unclaimed;
        }
    }
}

/* The kernel often wakes a thread on the CPU that woke it, and takes milliseconds to part them. */
static void leave_callers_cpu(struct tp_thread_pool *pool)
{
    int cpu = sched_getcpu();
    cpu_set_t allowed;
    if (cpu != pool->callers_cpu || sched_getaffinity(0, sizeof(allowed), &allowed) != 0 ||
        (uint32_t)CPU_COUNT(&allowed) < pool->size)
        return;
    cpu_set_t others = allowed;
    CPU_CLR(cpu, &others);
    sched_setaffinity(0, sizeof(others), &others);
    sched_setaffinity(0, sizeof(allowed), &allowed);
}

static void *worker_main(void *data)
{
    struct worker *worker = data;
    struct tp_thread_pool *pool = worker->pool;
    uint32_t index = (uint32_t)(worker - pool->workers) + 1;
    while (!pool->is_stopping) {
        leave_callers_cpu(pool);
        run_crew_tasks(pool, index);
        run_tasks(pool, index);
        wait_until(pool, &pool->work, has_work, pool);
    }
    return NULL;
}

static void start_workers(struct tp_thread_pool *pool)
{
    pool->has_started = true;
    pool->workers = calloc(pool->size - 1, sizeof(*pool->workers));
    while (pool->workers && pool->thread_count < pool->size - 1) {
        struct worker *worker = &pool->workers[pool->thread_count];
        worker->pool = pool;
        if (!tp_thread_start(&worker->thread, "tilepipe-worker", worker_main, worker))
            break;
        pool->thread_count++;
    }
}

struct tp_thread_pool *tp_thread_pool_create(uint32_t size)
{
    struct tp_thread_pool *pool = aligned_alloc(alignof(struct tp_thread_pool), sizeof(*pool));
    if (!pool)
        return NULL;
    memset(pool, 0, sizeof(*pool));
    pool->size = size;
    pthread_mutex_init(&pool->mutex, NULL);
    pthread_cond_init(&pool->work.condition, NULL);
    pthread_cond_init(&pool->done.condition, NULL);
    return pool;
}

void tp_thread_pool_destroy(struct tp_thread_pool *pool)
{
    if (!pool)
        return;
    pool->is_stopping = true;
    wake(pool, &pool->work, pool->thread_count);
    for (uint32_t i = 0; i < pool->thread_count; i++)
        pthread_join(pool->workers[i].thread, NULL);
    pthread_cond_destroy(&pool->done.condition);
    pthread_cond_destroy(&pool->work.condition);
    pthread_mutex_destroy(&pool->mutex);
    free(pool->workers);
    free(pool);
}

/* Makes `count` tasks available through `unclaimed`. */
static void release_tasks(struct tp_thread_pool *pool, atomic_uint *unclaimed, uint32_t count)
{
    if (!pool->has_started)
        start_workers(pool);
    pool->callers_cpu = sched_getcpu();
    *unclaimed = count;
    bool has_sleepers = pool->work.sleepers;
    wake(pool, &pool->work, count - 1);
    if (has_sleepers) /* one that woke on this CPU must run in order to leave it */
        sched_yield();
}

void tp_parallel_for(struct tp_thread_pool *pool, uint32_t caller, uint32_t count, tp_task_fn task,
                     void *data)
{
    if (count <= 1 || pool->size <= 1) {
        for (uint32_t i = 0; i < count; i++)
            task(data, i, caller);
        return;
    }
    pool->task = task;
    pool->data = data;
    pool->count = count;
    pool->unfinished = count;
    release_tasks(pool, &pool->unclaimed, count);
    run_tasks(pool, caller);
    wait_until(pool, &pool->done, is_zero, &pool->unfinished);
}

void tp_run_crew(struct tp_thread_pool *pool, tp_task_fn task, void *data)
{
    pool->crew_task = task;
    pool->crew_data = data;
    pool->crew_unfinished = pool->size;
    release_tasks(pool, &pool->crew_unclaimed, pool->size);
    run_crew_tasks(pool, 0);
    tp_help_until(pool, 0, is_zero, &pool->crew_unfinished);
}

struct helper {
    const struct tp_thread_pool *pool;
    bool (*is_met)(const void *data);
    const void *data;
};

static bool can_help_or_stop(const void *data)
{
    const struct helper *helper = data;
    return helper->pool->unclaimed || helper->is_met(helper->data);
}

void tp_help_until(struct tp_thread_pool *pool, uint32_t worker, bool (*is_met)(const void *data),
                   const void *data)
{
    while (!is_met(data)) {
        run_tasks(pool, worker);
        wait_until(pool, &pool->work, can_help_or_stop, &(struct helper){pool, is_met, data});
    }
}

void tp_wake_helpers(struct tp_thread_pool *pool)
{
    wake(pool, &pool->work, pool->size);
}
