#include "util/arena.h"
#include "util/spill.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

enum {
    PIECE_B = 1000,
    PIECES = 10000,
    SMALL_BLOCKS_B = 64 << 10, /* those below the depot's least size, together */
};

struct usage {
    size_t allocated_B, live_blocks;
};

static VKAPI_ATTR void *VKAPI_CALL allocate(void *data, size_t size_B, size_t alignment_B,
                                            VkSystemAllocationScope scope)
{
    (void)scope;
    struct usage *usage = data;
    usage->allocated_B += size_B;
    usage->live_blocks++;
    return aligned_alloc(alignment_B, size_B);
}

static VKAPI_ATTR void VKAPI_CALL release(void *data, void *block)
{
    ((struct usage *)data)->live_blocks--;
    free(block);
}

static void fill(struct tp_arena *arena, uint8_t **pieces)
{
    for (size_t i = 0; i < PIECES; i++) {
        pieces[i] = tp_arena_alloc(arena, PIECE_B);
        assert_non_null(pieces[i]);
        memset(pieces[i], (uint8_t)i, PIECE_B);
    }
}

static void assert_filled(uint8_t *const *pieces)
{
    for (size_t i = 0; i < PIECES; i++) {
        assert_int_equal(pieces[i][0], (uint8_t)i);
        assert_int_equal(pieces[i][PIECE_B - 1], (uint8_t)i);
    }
}

static void a_depot_hands_out_large_blocks_again(void **state)
{
    (void)state;
    static uint8_t *pieces[PIECES];
    struct usage usage = {0};
    const VkAllocationCallbacks allocator = {&usage, .pfnAllocation = allocate, .pfnFree = release};
    struct tp_arena depot = {.allocator = &allocator};
    struct tp_arena large = {.allocator = &allocator, .depot = &depot}, small = large;
    fill(&large, pieces);
    tp_arena_release(&large);

    usage.allocated_B = 0;
    assert_non_null(tp_arena_alloc(&small, PIECE_B));
    fill(&large, pieces);
    assert_filled(pieces);
    assert_in_range(usage.allocated_B, 1, 2 * SMALL_BLOCKS_B);

    tp_arena_release(&small);
    tp_arena_release(&large);
    tp_arena_release(&depot);
    assert_int_equal(usage.live_blocks, 0);
}

static void a_spill_keeps_what_it_evicts(void **state)
{
    (void)state;
    static uint8_t *pieces[PIECES];
    struct tp_spill spill;
    tp_spill_init(&spill, 0);
    /* The second time, no file can be made. */
    for (int has_file = 1; has_file >= 0; has_file--) {
        setenv("TMPDIR", has_file ? "." : "/dev/null", true);
        struct tp_arena arena = {.allocator = &spill.allocator};
        fill(&arena, pieces);
        assert_int_equal(spill.size_B >= (size_t)PIECES * PIECE_B, has_file);
        atomic_uint last_use = 0;
        tp_spill_note_use(&spill, &last_use, PIECE_B);
        assert_filled(pieces);
        tp_arena_release(&arena);
        tp_spill_close(&spill);
    }
    tp_spill_finish(&spill);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_depot_hands_out_large_blocks_again),
        cmocka_unit_test(a_spill_keeps_what_it_evicts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
