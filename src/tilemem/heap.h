/* The tile memory heap: one buffer per device, which every allocation aliases, so that descriptors
 * hold plain addresses. Contents end with a batch, so queues can take turns with that buffer and
 * each still sees only its own. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    TP_MAX_HEAP_WINDOWS = 256
};

struct tp_heap {
    uint8_t *memory;
    /* The high-water mark of bound resources: nothing beyond it can be seen. */
    _Atomic uint64_t used_B;

    pthread_mutex_t turn;
    uint64_t poisoned_B; /* between turns, all below it is poison */

    /* For the checker the buffer is mapped many times over, from `memory` on, so that an address
     * tells which allocation it is in. Otherwise there are no windows. */
    uint64_t window_B; /* a power of two */
    uint32_t window_count;
    atomic_bool is_taken[TP_MAX_HEAP_WINDOWS];
};

/* One queue's hold on the heap. All zeros but `heap` is none. */
struct tp_heap_turn {
    struct tp_heap *heap;
    uint64_t held_B;
    uint8_t *saved; /* the contents, while paused */
};

bool tp_heap_init(struct tp_heap *heap, uint64_t size_B, bool has_windows);
void tp_heap_finish(struct tp_heap *heap);

/* Where a new allocation starts: in a window of its own if one is free, else at `memory`. These two
 * are thread-safe. */
uint8_t *tp_heap_allocate(struct tp_heap *heap);
void tp_heap_free(struct tp_heap *heap, const uint8_t *allocation);

/* The start of the window that an address is in, or zero. */
static inline uintptr_t tp_heap_window_of(const struct tp_heap *heap, uintptr_t address)
{
    uintptr_t offset_B = address - (uintptr_t)heap->memory;
    return offset_B < heap->window_B * heap->window_count
               ? address - (offset_B & (heap->window_B - 1))
               : 0;
}

/* Notes that a resource reaches up to `end_B`. Thread-safe. */
void tp_heap_note_use(struct tp_heap *heap, uint64_t end_B);

/* Before an action command: waits for the heap if need be, and overwrites what lies beyond the
 * bound range. Does nothing while no resource has been bound to the heap. */
void tp_heap_prepare_action(struct tp_heap_turn *turn, uint64_t bound_B);

/* Lends the heap to other queues while this one waits. False when out of memory. */
bool tp_heap_pause_turn(struct tp_heap_turn *turn);
void tp_heap_resume_turn(struct tp_heap_turn *turn);

/* At the end of a batch: the contents are lost. */
void tp_heap_end_turn(struct tp_heap_turn *turn);
