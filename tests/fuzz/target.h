/* What a fuzz target gives to libFuzzer, or to replay.c, which stands in for it. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size_B);
/* Optional. Returns the new size. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size_B, size_t capacity_B, unsigned seed);

/* The engine's own mutation of bytes, for a custom mutator to use. */
size_t LLVMFuzzerMutate(uint8_t *data, size_t size_B, size_t capacity_B);

#define REQUIRE(condition) \
    ((condition)           \
         ? (void)0         \
         : (fprintf(stderr, "%s:%d: not so: %s\n", __FILE__, __LINE__, #condition), abort()))

/* Aligned, writable, and without a spare byte that would hide an overrun. The caller frees it. */
static inline void *exact_copy(const void *data, size_t size_B)
{
    void *copy = calloc(size_B ? size_B : 1, 1);
    REQUIRE(copy);
    return __builtin_memcpy(copy, data, size_B);
}
