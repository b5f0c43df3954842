/* A piece of cached code, in the form that it has in memory, in cache data and on disk. */
#pragma once

#include "util/hash.h"

enum {
    TP_CACHE_RECORD_VERSION = 1
};

struct tp_cache_record {
    struct tp_hash checksum; /* of all that follows it */
    struct tp_hash build, key;
    uint32_t version, data_B;
    char data[];
};

/* The caller frees the results, which are NULL when out of memory. */
struct tp_cache_record *tp_cache_record_create(struct tp_hash key, const void *data, size_t data_B);
struct tp_cache_record *tp_cache_record_copy(const struct tp_cache_record *record);
/* Copies the record at the start of `bytes`. NULL too if it is damaged or of another build. */
struct tp_cache_record *tp_cache_record_parse(const void *bytes, size_t size_B);

static inline size_t tp_cache_record_size_B(const struct tp_cache_record *record)
{
    return sizeof(*record) + record->data_B;
}
