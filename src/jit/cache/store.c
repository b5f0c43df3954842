#include "jit/cache/store.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    BUCKET_COUNT = 256
};

/* Entries are only ever added at the head, so reading takes no lock. */
struct entry {
    struct entry *next;
    struct tp_cache_record *record;
};

struct tp_store {
    atomic_uint owner_count;
    pthread_mutex_t adding;
    struct entry *_Atomic buckets[BUCKET_COUNT];
};

#define FOR_EACH_ENTRY(each, store)                          \
    for (size_t bucket = 0; bucket < BUCKET_COUNT; bucket++) \
        for (const struct entry *(each) = (store)->buckets[bucket]; (each); (each) = (each)->next)

struct tp_store *tp_store_create(void)
{
    struct tp_store *store = calloc(1, sizeof(*store));
    if (store)
        pthread_mutex_init(&store->adding, NULL);
    return tp_store_retain(store);
}

struct tp_store *tp_store_retain(struct tp_store *store)
{
    if (store)
        atomic_fetch_add(&store->owner_count, 1);
    return store;
}

void tp_store_release(struct tp_store *store)
{
    if (!store || atomic_fetch_sub(&store->owner_count, 1) > 1)
        return;
    for (size_t i = 0; i < BUCKET_COUNT; i++) {
        for (struct entry *entry = store->buckets[i], *next; entry; entry = next) {
            next = entry->next;
            free(entry->record);
            free(entry);
        }
    }
    pthread_mutex_destroy(&store->adding);
    free(store);
}

static const struct tp_cache_record *find(struct tp_store *store, struct tp_hash key)
{
    const struct entry *entry = store->buckets[key.words[0] % BUCKET_COUNT];
    while (entry && !tp_hash_equal(entry->record->key, key))
        entry = entry->next;
    return entry ? entry->record : NULL;
}

struct tp_cache_record *tp_store_find(struct tp_store *store, struct tp_hash key)
{
    const struct tp_cache_record *record = find(store, key);
    return record ? tp_cache_record_copy(record) : NULL;
}

static bool add_new(struct tp_store *store, const struct tp_cache_record *record)
{
    struct entry *entry = malloc(sizeof(*entry));
    struct tp_cache_record *copy = tp_cache_record_copy(record);
    if (!entry || !copy) {
        free(entry);
        free(copy);
        return false;
    }
    struct entry *_Atomic *bucket = &store->buckets[record->key.words[0] % BUCKET_COUNT];
    *entry = (struct entry){*bucket, copy};
    *bucket = entry;
    return true;
}

bool tp_store_add(struct tp_store *store, const struct tp_cache_record *record)
{
    pthread_mutex_lock(&store->adding);
    bool is_there = find(store, record->key) || add_new(store, record);
    pthread_mutex_unlock(&store->adding);
    return is_there;
}

bool tp_store_merge(struct tp_store *store, struct tp_store *source)
{
    bool has_all = true;
    FOR_EACH_ENTRY (entry, source)
        has_all &= tp_store_add(store, entry->record);
    return has_all;
}

bool tp_store_write(struct tp_store *store, void *data, size_t *size_B)
{
    size_t capacity_B = data ? *size_B : SIZE_MAX;
    bool has_all = true;
    *size_B = 0;
    FOR_EACH_ENTRY (entry, store) {
        size_t record_B = tp_cache_record_size_B(entry->record);
        bool fits = record_B <= capacity_B - *size_B;
        if (fits && data)
            memcpy((char *)data + *size_B, entry->record, record_B);
        *size_B += fits ? record_B : 0;
        has_all &= fits;
    }
    return has_all;
}

void tp_store_read(struct tp_store *store, const void *data, size_t size_B)
{
    size_t offset_B = 0;
    for (struct tp_cache_record *record;
         (record = tp_cache_record_parse((const char *)data + offset_B, size_B - offset_B));) {
        offset_B += tp_cache_record_size_B(record);
        tp_store_add(store, record);
        free(record);
    }
}
