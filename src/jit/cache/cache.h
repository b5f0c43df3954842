/* Takes a variant's code from a pipeline cache or from disk, or else compiles it for both. */
#pragma once

#include "jit/cache/store.h"
#include "jit/codegen/codegen.h"

/* Of all in `source` that code depends on. */
struct tp_hash tp_hash_of_source(const struct tp_shader_source *source);

/* `variant` covers the source and the keys. `store` may be NULL. The caller releases the result's
 * code, after a failure too. */
bool tp_generate_cached(tp_generator generate, struct tp_variant_request request,
                        struct tp_hash variant, struct tp_store *store,
                        struct tp_variant_code *result);
