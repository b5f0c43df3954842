#include "check/run/shadow.h"

#include "tilemem/heap.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct tp_shadow *tp_shadow_create(const struct tp_image_layout *layout, bool is_tracked)
{
    struct tp_shadow *shadow = calloc(1, sizeof(*shadow));
    if (!shadow)
        return NULL;
    uint32_t sizes_B = 16;
    for (uint32_t i = 0; i < layout->plane_count; i++)
        sizes_B |= tp_format_get(layout->planes[i].format)->block_B;
    shadow->texels.shift = (uint32_t)__builtin_ctz(sizes_B);
    shadow->texels.count = layout->size_B >> shadow->texels.shift;
    /* Its pages are not touched until something in the image is undefined. */
    shadow->texels.states =
        is_tracked ? calloc(shadow->texels.count + TP_STATE_PADDING_B, 1) : NULL;
    tp_shadow_set_name(shadow, NULL);
    return shadow;
}

void tp_shadow_destroy(struct tp_shadow *shadow)
{
    if (shadow)
        free(shadow->texels.states);
    free(shadow);
}

void tp_shadow_set_name(struct tp_shadow *shadow, const char *name)
{
    if (shadow && name && name[0])
        snprintf(shadow->name, sizeof(shadow->name), "the image \"%.64s\"", name);
    else if (shadow)
        snprintf(shadow->name, sizeof(shadow->name), "an image");
}

void tp_shadow_review(struct tp_shadow *shadow)
{
    /* Each state equals the next, and the last is a spare one, which stays TP_DEFINED. */
    if (shadow && shadow->texels.has_undefined &&
        memcmp(shadow->texels.states, shadow->texels.states + 1, shadow->texels.count) == 0)
        shadow->texels.has_undefined = false;
}

void tp_heap_shadow_bind(struct tp_heap_shadow *shadow, struct tp_buffer_descriptor bound)
{
    uint64_t used_B = shadow->heap->used_B;
    if (used_B && !shadow->states)
        shadow->states = calloc(shadow->heap->window_B + TP_STATE_PADDING_B, 1);
    if (!shadow->states)
        return;

    memset(shadow->states + shadow->known_B, TP_LOST, used_B - shadow->known_B);
    shadow->known_B = used_B;
    uint64_t kept_B = TP_MIN(bound.size_B, used_B);
    if (shadow->kept_B > kept_B)
        memset(shadow->states + kept_B, TP_LOST, shadow->kept_B - kept_B);
    shadow->kept_B = kept_B;
    shadow->bound = bound;
}

bool tp_is_unbound(const struct tp_heap_shadow *heap, uintptr_t address)
{
    /* Allocations share the first window when the others are taken, so it tells nothing. */
    uintptr_t window = tp_heap_window_of(heap->heap, address);
    uintptr_t shared = (uintptr_t)heap->heap->memory, bound = (uintptr_t)heap->bound.address;
    return window && window != bound && (!bound || (window != shared && bound != shared));
}

struct tp_states tp_states_of(const struct tp_heap_shadow *heap, struct tp_shadow *image,
                              uintptr_t address)
{
    uintptr_t window = tp_heap_window_of(heap->heap, address);
    if (window && tp_is_unbound(heap, address))
        return (struct tp_states){0};
    if (window)
        return (struct tp_states){.states = heap->states, .start = window};
    return image ? (struct tp_states){image->texels.states, address, image->texels.shift, image}
                 : (struct tp_states){0};
}

void tp_states_set(const struct tp_states *states, uintptr_t address, size_t size_B,
                   enum tp_contents contents)
{
    if (!states->states || (contents == TP_DEFINED && !tp_may_be_undefined(states)))
        return;
    if (!tp_may_be_undefined(states))
        atomic_store_explicit(&states->shadow->texels.has_undefined, true, memory_order_relaxed);
    memset(tp_state_at(states, address), (int)contents, size_B >> states->shift);
}
