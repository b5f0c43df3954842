#include "tilemem/heap.h"

#include "jit/context.h"
#include "util/patience.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    HEAP_ALIGNMENT_B = 4096,
    LINE_B = 64
};

/* `end_B` is a multiple of LINE_B. */
static void poison(uint8_t *memory, uint64_t begin_B, uint64_t end_B)
{
    uint32_t line[LINE_B / sizeof(uint32_t)];
    for (size_t i = 0; i < TP_ARRAY_SIZE(line); i++)
        line[i] = TP_POISON_WORD;

    for (; begin_B < end_B && begin_B % LINE_B; begin_B++)
        memory[begin_B] = ((const uint8_t *)line)[begin_B % LINE_B];
    for (; begin_B < end_B; begin_B += LINE_B)
        memcpy(memory + begin_B, line, LINE_B);
}

static void map_windows(struct tp_heap *heap, int file)
{
    /* With little address space, fewer allocations are told apart. */
    for (uint32_t count = TP_MAX_HEAP_WINDOWS; count && !heap->memory; count /= 4) {
        uint8_t *start =
            mmap(NULL, count * heap->window_B, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (start == MAP_FAILED)
            continue;
        uint32_t mapped = 0;
        while (mapped < count &&
               mmap(start + mapped * heap->window_B, heap->window_B, PROT_READ | PROT_WRITE,
                    MAP_SHARED | MAP_FIXED, file, 0) != MAP_FAILED)
            mapped++;
        if (mapped < count) {
            munmap(start, count * heap->window_B);
            continue;
        }
        heap->memory = start;
        heap->window_count = count;
    }
}

static void create_windows(struct tp_heap *heap, uint64_t size_B)
{
    heap->window_B = UINT64_C(2) << (63 - __builtin_clzll(size_B - 1));
    int file = memfd_create("tilepipe-heap", MFD_CLOEXEC);
    if (file < 0)
        return;
    if (ftruncate(file, (off_t)heap->window_B) == 0)
        map_windows(heap, file);
    close(file);
}

bool tp_heap_init(struct tp_heap *heap, uint64_t size_B, bool has_windows)
{
    /* Pages that no resource covers are never touched, and cost only address space. */
    size_t padded_B = tp_round_up(size_B + TP_MEMORY_PADDING_B, HEAP_ALIGNMENT_B);
    *heap = (struct tp_heap){0};
    if (has_windows)
        create_windows(heap, padded_B);
    else
        heap->memory = aligned_alloc(HEAP_ALIGNMENT_B, padded_B);
    pthread_mutex_init(&heap->turn, NULL);
    return heap->memory;
}

void tp_heap_finish(struct tp_heap *heap)
{
    pthread_mutex_destroy(&heap->turn);
    if (heap->window_count)
        munmap(heap->memory, heap->window_count * heap->window_B);
    else
        free(heap->memory);
}

uint8_t *tp_heap_allocate(struct tp_heap *heap)
{
    for (uint32_t i = 1; i < heap->window_count; i++) {
        if (!atomic_exchange(&heap->is_taken[i], true))
            return heap->memory + i * heap->window_B;
    }
    return heap->memory;
}

void tp_heap_free(struct tp_heap *heap, const uint8_t *allocation)
{
    if (heap->window_count)
        heap->is_taken[(uint64_t)(allocation - heap->memory) / heap->window_B] = false;
}

void tp_heap_note_use(struct tp_heap *heap, uint64_t end_B)
{
    end_B = tp_round_up(end_B, LINE_B);
    uint64_t used_B = heap->used_B;
    while (used_B < end_B && !atomic_compare_exchange_weak(&heap->used_B, &used_B, end_B))
        continue;
}

static void take(struct tp_heap_turn *turn, uint64_t size_B)
{
    struct tp_heap *heap = turn->heap;
    if (!turn->held_B)
        pthread_mutex_lock(&heap->turn);
    poison(heap->memory, heap->poisoned_B, size_B);
    heap->poisoned_B = TP_MAX(heap->poisoned_B, size_B);
    turn->held_B = size_B;
}

static void give_back(const struct tp_heap_turn *turn)
{
    poison(turn->heap->memory, 0, turn->held_B);
    pthread_mutex_unlock(&turn->heap->turn);
}

void tp_heap_prepare_action(struct tp_heap_turn *turn, uint64_t bound_B)
{
    /* A command may have written anywhere, even beyond the range that was bound for it. */
    poison(turn->heap->memory, bound_B, turn->held_B);

    uint64_t used_B = turn->heap->used_B;
    if (used_B > turn->held_B)
        take(turn, used_B);
}

bool tp_heap_pause_turn(struct tp_heap_turn *turn)
{
    if (!turn->held_B)
        return true;
    turn->saved = tp_patient_calloc(turn->held_B);
    if (!turn->saved)
        return false;
    memcpy(turn->saved, turn->heap->memory, turn->held_B);
    give_back(turn);
    return true;
}

void tp_heap_resume_turn(struct tp_heap_turn *turn)
{
    if (!turn->saved)
        return;
    pthread_mutex_lock(&turn->heap->turn);
    memcpy(turn->heap->memory, turn->saved, turn->held_B);
    free(turn->saved);
    turn->saved = NULL;
}

void tp_heap_end_turn(struct tp_heap_turn *turn)
{
    if (turn->held_B)
        give_back(turn);
    turn->held_B = 0;
}
