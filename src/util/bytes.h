/* A buffer that grows. All zeros is an empty one. Running out of memory sets `has_failed` and makes
 * further additions do nothing, so one test at the end is enough. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct tp_bytes {
    char *data; /* followed by a NUL, once anything has been added */
    size_t size_B, capacity_B;
    bool has_failed;
};

void tp_bytes_release(struct tp_bytes *bytes);

/* Adds uninitialised bytes and returns them, or NULL. */
void *tp_bytes_grow(struct tp_bytes *bytes, size_t size_B);

void tp_bytes_add(struct tp_bytes *bytes, const void *data, size_t size_B);
void tp_bytes_print(struct tp_bytes *bytes, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Adds any text as a JSON string, with its quotes. The result is valid UTF-8, and is safe inside an
 * HTML script element. NULL is the empty text. */
void tp_bytes_add_json(struct tp_bytes *bytes, const char *text);
