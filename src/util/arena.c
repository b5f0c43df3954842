#include "util/arena.h"

#include "util/bits.h"
#include "util/patience.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

enum {
    BLOCK_ALIGNMENT_B = 64,
    FIRST_BLOCK_B = 4096,
    LARGEST_GROWTH_B = 4 << 20,
    /* The C heap reuses smaller ones well enough. */
    SMALLEST_DEPOSIT_B = 64 << 10,
};

struct tp_arena_block {
    struct tp_arena_block *next;
    size_t capacity_B;
    alignas(BLOCK_ALIGNMENT_B) uint8_t data[];
};

static bool is_deposited(size_t capacity_B)
{
    return tp_is_power_of_two(capacity_B) && capacity_B >= SMALLEST_DEPOSIT_B &&
           capacity_B <= LARGEST_GROWTH_B;
}

static void free_block(const struct tp_arena *arena, struct tp_arena_block *block)
{
    if (arena->depot && is_deposited(block->capacity_B)) {
        block->next = arena->depot->spare;
        arena->depot->spare = block;
    } else if (arena->allocator) {
        arena->allocator->pfnFree(arena->allocator->pUserData, block);
    } else {
        free(block);
    }
}

/* Only of the very size, so that a small arena never holds on to a large block. */
static struct tp_arena_block *withdraw_block(struct tp_arena *depot, size_t capacity_B)
{
    struct tp_arena_block **link = &depot->spare;
    while (*link && (*link)->capacity_B != capacity_B)
        link = &(*link)->next;
    struct tp_arena_block *block = *link;
    if (block)
        *link = block->next;
    return block;
}

static struct tp_arena_block *new_block(const struct tp_arena *arena, size_t size_B)
{
    size_t growth_B = arena->used ? 2 * arena->used->capacity_B : FIRST_BLOCK_B;
    size_t capacity_B = TP_MAX(size_B, TP_MIN(growth_B, (size_t)LARGEST_GROWTH_B));
    struct tp_arena_block *block =
        arena->depot && is_deposited(capacity_B) ? withdraw_block(arena->depot, capacity_B) : NULL;
    if (block)
        return block;

    size_t total_B = tp_round_up(sizeof(struct tp_arena_block) + capacity_B, BLOCK_ALIGNMENT_B);
    const VkAllocationCallbacks *allocator = arena->allocator;
    block = allocator ? allocator->pfnAllocation(allocator->pUserData, total_B, BLOCK_ALIGNMENT_B,
                                                 VK_SYSTEM_ALLOCATION_SCOPE_OBJECT)
                      : tp_patient_alloc(BLOCK_ALIGNMENT_B, total_B);
    if (block)
        block->capacity_B = capacity_B;
    return block;
}

static struct tp_arena_block *take_block(struct tp_arena *arena, size_t size_B)
{
    while (arena->spare) {
        struct tp_arena_block *block = arena->spare;
        arena->spare = block->next;
        if (block->capacity_B >= size_B)
            return block;
        /* Keeping blocks that are too small would let the arena grow without bound. */
        free_block(arena, block);
    }
    return new_block(arena, size_B);
}

void *tp_arena_alloc_aligned(struct tp_arena *arena, size_t size_B, size_t alignment_B)
{
    if (size_B > SIZE_MAX / 2)
        return NULL;

    size_t padding_B = -(uintptr_t)arena->next & (alignment_B - 1);
    if (!arena->next || padding_B + size_B > (size_t)(arena->end - arena->next)) {
        struct tp_arena_block *block = take_block(arena, size_B);
        if (!block)
            return NULL;
        block->next = arena->used;
        arena->used = block;
        arena->next = block->data;
        arena->end = block->data + block->capacity_B;
        padding_B = 0;
    }
    uint8_t *memory = arena->next + padding_B;
    arena->next = memory + size_B;
    return memory;
}

void *tp_arena_alloc(struct tp_arena *arena, size_t size_B)
{
    void *memory = tp_arena_alloc_aligned(arena, size_B, 16);
    return memory ? memset(memory, 0, size_B) : NULL;
}

void *tp_arena_copy(struct tp_arena *arena, const void *source, size_t size_B)
{
    void *memory = tp_arena_alloc_aligned(arena, size_B, 16);
    return memory && size_B ? memcpy(memory, source, size_B) : memory;
}

void tp_arena_reset(struct tp_arena *arena)
{
    while (arena->used) {
        struct tp_arena_block *block = arena->used;
        arena->used = block->next;
        block->next = arena->spare;
        arena->spare = block;
    }
    arena->next = arena->end = NULL;
}

void tp_arena_release(struct tp_arena *arena)
{
    tp_arena_reset(arena);
    while (arena->spare) {
        struct tp_arena_block *block = arena->spare;
        arena->spare = block->next;
        free_block(arena, block);
    }
}
