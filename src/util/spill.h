/* Memory in an unnamed temporary file, for what is too large to keep in the host's. Thread-safe,
 * but for tp_spill_close. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <vulkan/vulkan_core.h>

struct tp_spill {
    /* For an arena. Where the file cannot be made or cannot grow, it gives ordinary memory. */
    VkAllocationCallbacks allocator;
    uint64_t resident_limit_B;
    _Atomic uint64_t resident_B;
    atomic_uint evictions;

    pthread_mutex_t mutex;
    bool has_tried;
    int file;
    uint8_t *memory; /* NULL without a file */
    size_t size_B;
};

/* The file is made on first use. */
void tp_spill_init(struct tp_spill *spill, uint64_t resident_limit_B);
void tp_spill_finish(struct tp_spill *spill);

/* Removes the file, once everything has been freed. The spill stays usable. */
void tp_spill_close(struct tp_spill *spill);

/* Call it when using some spilled data, to keep the process's pages of the file within the limit.
 * `last_use` belongs to that data, and starts as zero. */
void tp_spill_note_use(struct tp_spill *spill, atomic_uint *last_use, size_t size_B);
