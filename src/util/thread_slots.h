/* Pointers of which each thread has its own, at first NULL. Not thread-local variables: in a loaded
 * library the first use of one allocates, or else aborts. */
#pragma once

#include <stdbool.h>

enum tp_thread_slot {
    TP_SLOT_GUARD,    /* the innermost one */
    TP_SLOT_PATIENCE, /* of the queue that the thread works for */
    TP_SLOT_COUNT,
};

void *tp_thread_slot(enum tp_thread_slot slot);
/* False when out of memory. Once it has succeeded for a slot and a thread, it cannot fail. */
bool tp_set_thread_slot(enum tp_thread_slot slot, void *value);
