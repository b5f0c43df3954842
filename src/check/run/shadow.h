/* Which bytes of images and of the tile heap are undefined, and why. */
#pragma once

#include "check/checker.h"
#include "jit/observer.h"

#include <stdatomic.h>

enum tp_contents {
    TP_DEFINED,
    TP_UNDRAWN,   /* left from a don't-care load */
    TP_DISCARDED, /* by a don't-care store */
    TP_LOST,      /* tile memory that has not been written since it was last lost */
};

struct tp_shadow {
    struct tp_texel_states texels; /* first, for compiled code; of enum tp_contents */
    char name[80];                 /* for messages: "an image", or its debug name in quotes */
};

/* The states of some memory, from the byte at `start` on. Without `states`, all of it is defined
 * for good. Workers write the states of different texels at once. */
struct tp_states {
    uint8_t *states;
    uintptr_t start;
    uint32_t shift;
    struct tp_shadow *shadow; /* NULL in the tile heap */
};

/* A queue's view of the tile heap: a state for each byte. */
struct tp_heap_shadow {
    const struct tp_heap *heap;
    uint8_t *states;
    uint64_t known_B; /* as far as resources reached at the last action command */
    uint64_t kept_B;  /* all is lost from here on */
    struct tp_buffer_descriptor bound;
};

/* Rule H5: before an action command, and at the end of a batch with nothing bound. */
void tp_heap_shadow_bind(struct tp_heap_shadow *shadow, struct tp_buffer_descriptor bound);

/* Whether the address is in an allocation of tile memory that is not the bound one. */
bool tp_is_unbound(const struct tp_heap_shadow *heap, uintptr_t address);

/* Of a buffer, with any of its addresses; or of an image, with its shadow and its start. Tile
 * memory that is not bound has none: using it is a finding of its own. */
struct tp_states tp_states_of(const struct tp_heap_shadow *heap, struct tp_shadow *image,
                              uintptr_t address);

/* False if the states are sure to be TP_DEFINED. */
static inline bool tp_may_be_undefined(const struct tp_states *states)
{
    return states->states &&
           (!states->shadow ||
            atomic_load_explicit(&states->shadow->texels.has_undefined, memory_order_relaxed));
}

static inline uint8_t *tp_state_at(const struct tp_states *states, uintptr_t address)
{
    return &states->states[(address - states->start) >> states->shift];
}

void tp_states_set(const struct tp_states *states, uintptr_t address, size_t size_B,
                   enum tp_contents contents);

static inline uintptr_t tp_texel_address(const struct tp_surface *surface, uint32_t texel_B,
                                         int32_t x, int32_t y)
{
    return (uintptr_t)surface->texels + (size_t)y * surface->row_B + (size_t)x * texel_B;
}

/* After much of an image has been written: stops watching it if nothing undefined is left. */
void tp_shadow_review(struct tp_shadow *shadow);

static inline const char *tp_shadow_name(const struct tp_shadow *shadow)
{
    return shadow ? shadow->name : "a buffer";
}
