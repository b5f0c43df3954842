/* The inside of a compiler, for the files that implement it. */
#pragma once

#include "format/format.h"
#include "jit/jit.h"
#include "jit/llvm/engine.h"
#include "jit/routine_cache.h"
#include "jit/texel_codec.h"

struct tp_jit {
    const struct tp_settings *settings;
    struct tp_engine engine;
    struct tp_routine_cache routines;

    /* Modules that the validator has lately found no fault in, each in the place that its hash
     * picks. Many pipelines share a module, and validating takes longer than translating. */
    pthread_mutex_t valid_mutex;
    struct tp_hash valid_modules[256];

    pthread_mutex_t codec_mutex;
    struct {
        atomic_bool is_ready;
        struct tp_texel_codec functions;
    } codecs[TP_FORMAT_COUNT];
};
