#include "util/patience.h"

#include "util/thread_slots.h"

#include <stdlib.h>
#include <time.h>

enum {
    PAUSE_NS = 10000000,
    PAUSE_COUNT = 200,
};

void tp_patience_renew(struct tp_patience *patience)
{
    patience->pauses_left = PAUSE_COUNT;
    tp_set_thread_slot(TP_SLOT_PATIENCE, patience);
}

bool tp_patience_has_ended(void)
{
    const struct tp_patience *patience = tp_thread_slot(TP_SLOT_PATIENCE);
    return patience && !patience->pauses_left;
}

/* Threads pause in turn, so that the time lasts equally long for any number of them. */
static bool pause_for_memory(void)
{
    struct tp_patience *patience = tp_thread_slot(TP_SLOT_PATIENCE);
    if (!patience)
        return false;
    pthread_mutex_lock(&patience->mutex);
    bool has_time = patience->pauses_left;
    if (has_time) {
        patience->pauses_left--;
        nanosleep(&(struct timespec){.tv_nsec = PAUSE_NS}, NULL);
    }
    pthread_mutex_unlock(&patience->mutex);
    return has_time;
}

void *tp_patient_alloc(size_t alignment_B, size_t size_B)
{
    void *memory = aligned_alloc(alignment_B, size_B);
    while (!memory && pause_for_memory())
        memory = aligned_alloc(alignment_B, size_B);
    return memory;
}

void *tp_patient_calloc(size_t size_B)
{
    void *memory = calloc(1, size_B);
    while (!memory && pause_for_memory())
        memory = calloc(1, size_B);
    return memory;
}
