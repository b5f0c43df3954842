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

/* Runs tasks 0 to count - 1, taken in that order, and returns when all are done. Only one
 * thread at a time may call it, and not from a task. */
void tp_parallel_for(struct tp_thread_pool *pool, uint32_t count, tp_task_fn task, void *data);

/* Spare work runs beside parallel loops, on the threads that are in none. Its tasks count from 0,
 * and start in that order once they are released. The calls are for the thread that runs the loops,
 * which must see all the tasks that it released end before it sets other work. */
void tp_set_spare_work(struct tp_thread_pool *pool, tp_task_fn task, void *data);
void tp_release_spare_tasks(struct tp_thread_pool *pool, uint32_t count);
/* Runs spare tasks until they have brought `count` down to zero. */
void tp_work_until_zero(struct tp_thread_pool *pool, const atomic_uint *count);
