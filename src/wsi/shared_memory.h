/* Memory that a display server can map too. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct tp_shared_memory {
    uint32_t *pixels; /* NULL when there is none */
    size_t size_B;
};

/* Returns a file descriptor for the server, which the caller closes, or -1. */
int tp_shared_memory_init(struct tp_shared_memory *memory, size_t size_B);

/* Leaves it zeroed, and accepts it so. */
void tp_shared_memory_finish(struct tp_shared_memory *memory);
