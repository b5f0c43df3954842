#include "util/thread_slots.h"

#include <pthread.h>

static pthread_key_t keys[TP_SLOT_COUNT];
static unsigned key_count;

__attribute__((constructor)) static void create_keys(void)
{
    while (key_count < TP_SLOT_COUNT && pthread_key_create(&keys[key_count], NULL) == 0)
        key_count++;
}

__attribute__((destructor)) static void delete_keys(void)
{
    for (unsigned i = 0; i < key_count; i++)
        pthread_key_delete(keys[i]);
}

void *tp_thread_slot(enum tp_thread_slot slot)
{
    return slot < key_count ? pthread_getspecific(keys[slot]) : NULL;
}

bool tp_set_thread_slot(enum tp_thread_slot slot, void *value)
{
    return slot < key_count && pthread_setspecific(keys[slot], value) == 0;
}
