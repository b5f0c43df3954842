#include "jit/routine_cache.h"

#include "jit/jit_state.h"
#include "util/bits.h"
#include "util/patience.h"

#include <stdlib.h>
#include <string.h>

/* Immutable once it is in a bucket. */
struct tp_routine {
    struct tp_routine_key key;
    struct tp_code code; /* empty if compiling failed, which is then not tried for every texel */
    struct tp_routine *next;
};

void tp_routine_cache_init(struct tp_routine_cache *cache)
{
    pthread_mutex_init(&cache->mutex, NULL);
}

void tp_routine_cache_finish(struct tp_routine_cache *cache)
{
    for (size_t i = 0; i < TP_ARRAY_SIZE(cache->buckets); i++) {
        struct tp_routine *next;
        for (struct tp_routine *routine = cache->buckets[i]; routine; routine = next) {
            next = routine->next;
            tp_code_release(&routine->code);
            free(routine);
        }
    }
    pthread_mutex_destroy(&cache->mutex);
}

static uint32_t bucket_of(const struct tp_routine_key *key)
{
    uint32_t folded = 0;
    for (size_t i = 0; i < TP_ARRAY_SIZE(key->words); i++)
        folded = (folded << 5 | folded >> 27) ^ key->words[i];
    return folded * 0x9e3779b1u >> (32 - TP_ROUTINE_BUCKET_BITS);
}

static struct tp_routine *find(struct tp_routine *routine, const struct tp_routine_key *key)
{
    while (routine && memcmp(&routine->key, key, sizeof(*key)) != 0)
        routine = routine->next;
    return routine;
}

struct compilation {
    struct tp_jit *jit;
    tp_routine_compile_fn compile;
    struct tp_routine *routine;
};

static void run_compilation(void *data)
{
    const struct compilation *c = data;
    c->compile(c->jit, &c->routine->key, &c->routine->code);
}

tp_routine_fn tp_routine_get(struct tp_jit *jit, const struct tp_routine_key *key,
                             tp_routine_compile_fn compile)
{
    struct tp_routine *_Atomic *bucket = &jit->routines.buckets[bucket_of(key)];
    struct tp_routine *routine = find(atomic_load_explicit(bucket, memory_order_acquire), key);
    if (routine)
        return routine->code.entry;

    pthread_mutex_lock(&jit->routines.mutex);
    routine = find(*bucket, key);
    if (!routine) {
        routine = tp_patient_calloc(sizeof(*routine));
        if (routine) {
            routine->key = *key;
            routine->next = *bucket;
            tp_llvm_survives(run_compilation, &(struct compilation){jit, compile, routine});
        }
        /* First, so that no thread goes without the routine and yet sees no failure. */
        if (!routine || !routine->code.entry)
            jit->routines.has_failed = true;
        if (routine)
            atomic_store_explicit(bucket, routine, memory_order_release);
    }
    pthread_mutex_unlock(&jit->routines.mutex);
    return routine ? routine->code.entry : NULL;
}
