/* Records as files, which many processes share. Whatever goes wrong is a miss, and is silent. */
#pragma once

#include "jit/cache/record.h"

/* For the caller to free, or NULL. */
struct tp_cache_record *tp_disk_find(const char *folder, struct tp_hash key);
void tp_disk_add(const char *folder, const struct tp_cache_record *record);
