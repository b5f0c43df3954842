/* A device's compiler. Thread-safe. LLVM is not touched until something is compiled. */
#pragma once

#include "util/settings.h"

struct tp_jit;

/* `settings` outlives it. NULL when out of memory. */
struct tp_jit *tp_jit_create(const struct tp_settings *settings);

/* Every shader made with it is destroyed first. */
void tp_jit_destroy(struct tp_jit *jit);

const struct tp_settings *tp_jit_settings(const struct tp_jit *jit);

/* Whether a routine could not be compiled. A shader that called it has given wrong results. */
bool tp_jit_has_failed(const struct tp_jit *jit);

/* 16 with AVX-512, otherwise 8. */
uint32_t tp_jit_lanes(const struct tp_jit *jit);
