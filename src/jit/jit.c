#include "jit/jit_state.h"

#include <stdlib.h>

struct tp_jit *tp_jit_create(const struct tp_settings *settings)
{
    struct tp_jit *jit = calloc(1, sizeof(*jit));
    if (!jit)
        return NULL;
    jit->settings = settings;
    tp_engine_init(&jit->engine, settings->debug);
    tp_routine_cache_init(&jit->routines);
    pthread_mutex_init(&jit->valid_mutex, NULL);
    pthread_mutex_init(&jit->codec_mutex, NULL);
    return jit;
}

void tp_jit_destroy(struct tp_jit *jit)
{
    if (!jit)
        return;
    pthread_mutex_destroy(&jit->codec_mutex);
    pthread_mutex_destroy(&jit->valid_mutex);
    tp_routine_cache_finish(&jit->routines);
    tp_engine_finish(&jit->engine);
    free(jit);
}

const struct tp_settings *tp_jit_settings(const struct tp_jit *jit)
{
    return jit->settings;
}

bool tp_jit_has_failed(const struct tp_jit *jit)
{
    return jit->routines.has_failed;
}

uint32_t tp_jit_lanes(const struct tp_jit *jit)
{
    return jit->engine.x86_vector_bits == 512 ? 16 : 8;
}
