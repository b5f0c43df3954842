/* Fork-join parallelism. One pool belongs to one queue, whose thread is worker 0. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

struct tp_thread_pool;

/* `worker` is below the pool's size, and no two tasks that run at once share it. */
typedef void (*tp_task_fn)(void *data, uint32_t index, uint32_t worker);

/* Starts a thread of the driver's: signals blocked, default floating-point state, the caller's
 * patience, and a stack large enough for LLVM and for shaders. */
bool tp_thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *data);

/* Threads start with the first parallel loop; if some cannot, the others do the work. */
struct tp_thread_pool *tp_thread_pool_create(uint32_t size);
void tp_thread_pool_destroy(struct tp_thread_pool *pool);

/* Runs tasks 0 to count - 1, taken in that order, and returns when all are done. `caller` is the
 * calling worker. Only one thread at a time may call it, and not from a task of a loop. */
void tp_parallel_for(struct tp_thread_pool *pool, uint32_t caller, uint32_t count, tp_task_fn task,
                     void *data);

/* Runs as many tasks as the pool has workers, started in order, and returns when all are done. They
 * may take turns to run loops, and may wait for each other, but for none that has not started. */
void tp_run_crew(struct tp_thread_pool *pool, tp_task_fn task, void *data);

/* For a crew's task: helps with loops until the condition is met. Whoever meets it then calls the
 * second. */
void tp_help_until(struct tp_thread_pool *pool, uint32_t worker, bool (*is_met)(const void *data),
                   const void *data);
void tp_wake_helpers(struct tp_thread_pool *pool);
