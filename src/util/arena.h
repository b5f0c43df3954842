/* A bump allocator whose allocations are all released together. Not thread-safe. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

struct tp_arena_block;

/* All zeros is an empty arena on the C heap. */
struct tp_arena {
    const VkAllocationCallbacks *allocator; /* optional; outlives the arena */
    /* Optional, with the same allocator: an arena that allocates nothing itself, but keeps this
     * one's large blocks when it is released, and hands them out again. */
    struct tp_arena *depot;
    struct tp_arena_block *used, *spare;
    uint8_t *next, *end;
};

/* Uninitialised memory, or NULL when the host has none. `alignment_B` is a power of two <= 64. */
void *tp_arena_alloc_aligned(struct tp_arena *arena, size_t size_B, size_t alignment_B);

/* Zeroed memory aligned to 16 bytes, or NULL. Never NULL merely because the size is zero. */
void *tp_arena_alloc(struct tp_arena *arena, size_t size_B);

/* Takes back the end of the last allocation. */
static inline void tp_arena_shrink(struct tp_arena *arena, size_t size_B)
{
    arena->next -= size_B;
}

void *tp_arena_copy(struct tp_arena *arena, const void *source, size_t size_B);

/* Forgets every allocation and keeps the blocks, so that the next frame takes no page faults. */
void tp_arena_reset(struct tp_arena *arena);

/* Returns the blocks to the depot or the host. The arena is empty and usable afterwards. */
void tp_arena_release(struct tp_arena *arena);
