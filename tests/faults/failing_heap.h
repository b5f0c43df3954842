/* The heap of a copy of the driver that is linked for tests. Mappings and threads come from it too.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#pragma GCC visibility push(default)

enum victim {
    CALLING_THREAD,
    DRIVER_THREADS,
};

/* Makes `count` allocations in a row fail: those of the victim's which follow `skipped` others. */
void heap_arm(enum victim victim, long skipped, long count);
/* Returns whether any did fail. */
bool heap_disarm(void);
long heap_live_count(void);
/* How long the driver has asked to sleep since the heap was armed. It does not really sleep. */
long heap_slept_ms(void);

/* For allocation callbacks. */
void *heap_allocate(size_t alignment_B, size_t size_B) __asm__("__wrap_aligned_alloc");
void *heap_reallocate(void *memory, size_t size_B) __asm__("__wrap_realloc");
void heap_free(void *memory) __asm__("__wrap_free");

#pragma GCC visibility pop
