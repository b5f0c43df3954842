/* The linker's --wrap leads the driver's calls here, which unlike replacing malloc suits the
 * sanitizers. */
#include "failing_heap.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>

#define REAL(type, name, ...) type real_##name(__VA_ARGS__) __asm__("__real_" #name)
#define WRAP(type, name, ...)                               \
    REAL(type, name, __VA_ARGS__);                          \
    type wrap_##name(__VA_ARGS__) __asm__("__wrap_" #name); \
    type wrap_##name(__VA_ARGS__)

REAL(void *, aligned_alloc, size_t alignment_B, size_t size_B);
REAL(void *, realloc, void *memory, size_t size_B);
REAL(void, free, void *memory);

/* A count would not do: the driver also frees replies that XCB has allocated. */
static pthread_mutex_t live_mutex = PTHREAD_MUTEX_INITIALIZER;
static void *live[4096];
static atomic_long live_count;

static atomic_long countdown, failing_count, slept_ms;
static atomic_int armed_victim;
static _Atomic pthread_t caller;

void heap_arm(enum victim victim, long skipped, long count)
{
    caller = pthread_self();
    armed_victim = victim;
    countdown = skipped;
    failing_count = count;
    slept_ms = 0;
}

bool heap_disarm(void)
{
    failing_count = 0;
    return countdown < 0;
}

long heap_live_count(void)
{
    return live_count;
}

long heap_slept_ms(void)
{
    return slept_ms;
}

static void *remember(void *memory)
{
    pthread_mutex_lock(&live_mutex);
    if (live_count == sizeof(live) / sizeof(*live))
        abort();
    live[live_count++] = memory;
    pthread_mutex_unlock(&live_mutex);
    return memory;
}

static void forget(const void *memory)
{
    pthread_mutex_lock(&live_mutex);
    for (long i = 0; i < live_count; i++) {
        if (live[i] == memory)
            live[i] = live[--live_count];
    }
    pthread_mutex_unlock(&live_mutex);
}

static bool grants(void)
{
    const enum victim thread =
        pthread_equal(caller, pthread_self()) ? CALLING_THREAD : DRIVER_THREADS;
    const long ahead = (int)thread == armed_victim ? countdown-- : 1;
    if (ahead <= 0 && -ahead < failing_count) {
        errno = ENOMEM;
        return false;
    }
    return true;
}

void *heap_allocate(size_t alignment_B, size_t size_B)
{
    return grants() ? remember(real_aligned_alloc(alignment_B, size_B)) : NULL;
}

void *heap_reallocate(void *memory, size_t size_B)
{
    if (!grants())
        return NULL;
    forget(memory);
    return remember(real_realloc(memory, size_B));
}

void heap_free(void *memory)
{
    forget(memory);
    real_free(memory);
}

WRAP(void *, malloc, size_t size_B)
{
    return grants() ? remember(real_malloc(size_B)) : NULL;
}

WRAP(void *, calloc, size_t count, size_t size_B)
{
    return grants() ? remember(real_calloc(count, size_B)) : NULL;
}

WRAP(char *, strdup, const char *text)
{
    return grants() ? remember(real_strdup(text)) : NULL;
}

WRAP(void *, mmap64, void *address, size_t size_B, int access, int flags, int file, off_t offset_B)
{
    if (!grants())
        return MAP_FAILED;
    void *mapping = real_mmap64(address, size_B, access, flags, file, offset_B);
    return flags & MAP_FIXED ? mapping : remember(mapping);
}

WRAP(int, munmap, void *address, size_t size_B)
{
    forget(address);
    return real_munmap(address, size_B);
}

WRAP(int, pthread_create, pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
     void *data)
{
    return grants() ? real_pthread_create(thread, attributes, run, data) : EAGAIN;
}

WRAP(int, nanosleep, const struct timespec *time, struct timespec *rest)
{
    (void)rest;
    slept_ms += time->tv_sec * 1000 + time->tv_nsec / 1000000;
    return 0;
}
