#include "jit/cache/record.h"

#include <stdlib.h>
#include <string.h>

static struct tp_hash checksum_of(const struct tp_cache_record *record)
{
    struct tp_hash checksum = {0};
    size_t skipped_B = sizeof(record->checksum);
    tp_hash_add(&checksum, (const char *)record + skipped_B,
                tp_cache_record_size_B(record) - skipped_B);
    return checksum;
}

static struct tp_cache_record *duplicate(const void *bytes, size_t size_B)
{
    void *copy = malloc(size_B);
    return copy ? memcpy(copy, bytes, size_B) : NULL;
}

struct tp_cache_record *tp_cache_record_create(struct tp_hash key, const void *data, size_t data_B)
{
    struct tp_cache_record *record = data_B <= UINT32_MAX ? malloc(sizeof(*record) + data_B) : NULL;
    if (!record)
        return NULL;
    *record = (struct tp_cache_record){.build = tp_hash_of_build(),
                                       .key = key,
                                       .version = TP_CACHE_RECORD_VERSION,
                                       .data_B = (uint32_t)data_B};
    memcpy(record->data, data, data_B);
    record->checksum = checksum_of(record);
    return record;
}

struct tp_cache_record *tp_cache_record_copy(const struct tp_cache_record *record)
{
    return duplicate(record, tp_cache_record_size_B(record));
}

struct tp_cache_record *tp_cache_record_parse(const void *bytes, size_t size_B)
{
    struct tp_cache_record header;
    if (size_B < sizeof(header))
        return NULL;
    memcpy(&header, bytes, sizeof(header));
    if (header.version != TP_CACHE_RECORD_VERSION ||
        !tp_hash_equal(header.build, tp_hash_of_build()) ||
        tp_cache_record_size_B(&header) > size_B)
        return NULL;

    struct tp_cache_record *record = duplicate(bytes, tp_cache_record_size_B(&header));
    if (record && tp_hash_equal(record->checksum, checksum_of(record)))
        return record;
    free(record);
    return NULL;
}
