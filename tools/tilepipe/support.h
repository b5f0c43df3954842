/* What every part of the command needs. Unlike the driver, it simply ends when memory runs out. */
#pragma once

#include "util/bits.h"
#include "util/bytes.h"
#include "util/log.h"

#include <inttypes.h>

/* Prints the message and exits with STATUS_ERROR. */
_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Zeroed. */
void *allocate(size_t count, size_t size_B);
/* The caller frees it. */
char *format_text(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Fails if the buffer ever ran out of memory. */
void require_whole(const struct tp_bytes *bytes);

bool is_same(const char *a, const char *b);
const char *plural(uint64_t count);

/* A value, so that it can be an argument: printf("%s", size_text(size_B).text). */
struct short_text {
    char text[256];
};

/* "1.5 MiB" */
struct short_text size_text(uint64_t size_B);
/* Without control characters, which would steer a terminal. */
struct short_text printable(const char *text);
