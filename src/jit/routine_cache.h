/* Small compiled functions that a compiler's shaders and transfers share, kept for its lifetime.
 * Thread-safe; finding one that exists takes no lock. */
#pragma once

#include "jit/llvm/module.h"

#include <pthread.h>
#include <stdatomic.h>

enum tp_routine_kind {
    TP_ROUTINE_IMAGE,
    TP_ROUTINE_PACK,
    TP_ROUTINE_UNPACK,
};

/* The first word is the kind, which gives the others their meaning. */
struct tp_routine_key {
    uint32_t words[8];
};

typedef void (*tp_routine_fn)(void);
typedef bool (*tp_routine_compile_fn)(struct tp_jit *jit, const struct tp_routine_key *key,
                                      struct tp_code *code);

enum {
    TP_ROUTINE_BUCKET_BITS = 10
};

struct tp_routine_cache {
    pthread_mutex_t mutex; /* held while compiling, so that no routine is compiled twice */
    struct tp_routine *_Atomic buckets[1 << TP_ROUTINE_BUCKET_BITS];
    atomic_bool has_failed;
};

/* On zeroed memory. */
void tp_routine_cache_init(struct tp_routine_cache *cache);
void tp_routine_cache_finish(struct tp_routine_cache *cache);

/* NULL when it cannot be compiled. */
tp_routine_fn tp_routine_get(struct tp_jit *jit, const struct tp_routine_key *key,
                             tp_routine_compile_fn compile);
