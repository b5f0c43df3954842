/* The linker's --wrap leads the driver's calls here, which unlike replacing malloc suits the
 * sanitizers. */
#include "failing_heap.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/mman.h>

#define REAL(type, name, ...) type real_##name(__VA_ARGS__) __asm__("__real_" #name)
#define WRAP(type, name, ...)                               \
    REAL(type, name, __VA_ARGS__);                          \
    type wrap_##name(__VA_ARGS__) __asm__("__wrap_" #name); \
    type wrap_##name(__VA_ARGS__)

REAL(void *, aligned_alloc, size_t alignment_B, size_t size_B);
REAL(void *, realloc, void *memory, size_t size_B);
REAL(void, free, void *memory);

static atomic_long live_count, countdown = -1;
static atomic_int armed_victim;
static _Atomic pthread_t caller;

void heap_arm(enum victim victim, long skipped)
{
    caller = pthread_self();
    armed_victim = victim;
    countdown = skipped;
}

bool heap_disarm(void)
{
    return atomic_exchange(&countdown, -1) < 0;
}

long heap_live_count(void)
{
    return live_count;
}

static bool grants(bool is_new)
{
    const enum victim thread =
        pthread_equal(caller, pthread_self()) ? CALLING_THREAD : DRIVER_THREADS;
    if ((int)thread == armed_victim && countdown-- == 0) {
        errno = ENOMEM;
        return false;
    }
    live_count += is_new;
    return true;
}

void *heap_allocate(size_t alignment_B, size_t size_B)
{
    return grants(true) ? real_aligned_alloc(alignment_B, size_B) : NULL;
}

void *heap_reallocate(void *memory, size_t size_B)
{
    return grants(!memory) ? real_realloc(memory, size_B) : NULL;
}

void heap_free(void *memory)
{
    live_count -= memory != NULL;
    real_free(memory);
}

WRAP(void *, malloc, size_t size_B)
{
    return grants(true) ? real_malloc(size_B) : NULL;
}

WRAP(void *, calloc, size_t count, size_t size_B)
{
    return grants(true) ? real_calloc(count, size_B) : NULL;
}

WRAP(char *, strdup, const char *text)
{
    return grants(true) ? real_strdup(text) : NULL;
}

WRAP(void *, mmap64, void *address, size_t size_B, int access, int flags, int file, off_t offset_B)
{
    return grants(!(flags & MAP_FIXED))
               ? real_mmap64(address, size_B, access, flags, file, offset_B)
               : MAP_FAILED;
}

WRAP(int, munmap, void *address, size_t size_B)
{
    live_count--;
    return real_munmap(address, size_B);
}

WRAP(int, pthread_create, pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
     void *data)
{
    return grants(false) ? real_pthread_create(thread, attributes, run, data) : EAGAIN;
}
