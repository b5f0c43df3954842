/* Memory that running commands cannot do without. Their work is half done and no call is left to
 * fail, so a thread that works for a queue waits for a shortage to pass. Other threads do not. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

/* How long the threads of one queue may still wait, all together. */
struct tp_patience {
    pthread_mutex_t mutex;
    atomic_uint pauses_left;
};

/* Grants the whole time anew, to this thread and to those that it starts. */
void tp_patience_renew(struct tp_patience *patience);

/* Whether this thread has used it up. */
bool tp_patience_has_ended(void);

/* As aligned_alloc and calloc. */
void *tp_patient_alloc(size_t alignment_B, size_t size_B);
void *tp_patient_calloc(size_t size_B);
