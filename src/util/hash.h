/* Hashes that are wide enough to stand for what was hashed. Not for use against an adversary. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct tp_hash {
    uint64_t words[2];
};

/* Start from all zeros. Where one piece ends and the next begins is part of the result. */
void tp_hash_add(struct tp_hash *hash, const void *data, size_t size_B);
void tp_hash_add_text(struct tp_hash *hash, const char *text);
#define TP_HASH_ADD(hash, value) tp_hash_add(hash, &(value), sizeof(value))

/* Differs between any two builds of the driver that differ. */
struct tp_hash tp_hash_of_build(void);

static inline bool tp_hash_equal(struct tp_hash a, struct tp_hash b)
{
    return a.words[0] == b.words[0] && a.words[1] == b.words[1];
}
