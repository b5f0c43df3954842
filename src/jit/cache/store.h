/* The records behind a VkPipelineCache. Code is compiled when a command first runs a shader, which
 * may be after the cache is destroyed, so shaders own it too. Thread-safe. */
#pragma once

#include "jit/cache/record.h"

struct tp_store;

/* NULL when out of memory. */
struct tp_store *tp_store_create(void);
/* Both accept NULL. */
struct tp_store *tp_store_retain(struct tp_store *store);
void tp_store_release(struct tp_store *store);

/* A copy for the caller to free, or NULL. */
struct tp_cache_record *tp_store_find(struct tp_store *store, struct tp_hash key);
/* Copies the record, unless it has one of that key. False when out of memory. */
bool tp_store_add(struct tp_store *store, const struct tp_cache_record *record);
bool tp_store_merge(struct tp_store *store, struct tp_store *source);

/* Writes as many whole records as fit in `*size_B`, and sets that to their size. False if some were
 * left out. Without `data` it only measures. */
bool tp_store_write(struct tp_store *store, void *data, size_t *size_B);
/* Adds what tp_store_write wrote, up to the first record that is not sound. */
void tp_store_read(struct tp_store *store, const void *data, size_t size_B);
