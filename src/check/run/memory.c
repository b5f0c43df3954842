/* Shaders' accesses to buffers and to images in memory: what they find there. */
#include "check/run/watch.h"

#include "tilemem/heap.h"

#include <string.h>

static void report_undefined(const struct tp_shader_context *context,
                             const struct tp_access *access, uint64_t lanes,
                             enum tp_contents contents)
{
    struct tp_watch *watch = tp_watch_of(context);
    struct tp_sighting sighting = tp_sighting_in_shader(context, access, lanes);
    if (!sighting.has_pixel && access->view && access->view->shadow) {
        sighting.has_pixel = true;
        sighting.x = access->x[__builtin_ctzll(lanes)];
        sighting.y = access->y[__builtin_ctzll(lanes)];
    }
    tp_expect_repeats(watch, access,
                      tp_report_undefined(watch, sighting, contents, "the shader reads",
                                          tp_accessed_name(access)),
                      TP_REPEAT_CONTENTS, contents);
}

/* For lanes in one image, or in one allocation. */
static void check_contents(const struct tp_shader_context *context, const struct tp_access *access,
                           uint64_t lanes)
{
    struct tp_watch *watch = tp_watch_of(context);
    const struct tp_view_descriptor *view = access->view;
    uintptr_t base = view ? (uintptr_t)view->memory : access->addresses[__builtin_ctzll(lanes)];
    const struct tp_states states =
        tp_states_of(&watch->check->heap, view ? view->shadow : NULL, base);
    if (!states.states && tp_is_unbound(&watch->check->heap, base))
        tp_expect_repeats(watch, access,
                          tp_report_unbound(watch, tp_sighting_in_shader(context, access, lanes),
                                            tp_accessed_name(access)),
                          TP_REPEAT_OUTSIDE, 0);
    if (!tp_may_be_undefined(&states))
        return;

    const uint32_t flags = access->origin.flags;
    const uint64_t size_B =
        states.shadow ? states.shadow->texels.count << states.shift : watch->check->heap.known_B;
    const size_t state_count = access->size_B >> states.shift;
    uint64_t undefined[TP_LOST + 1] = {0};
    TP_FOR_EACH_BIT (lane, lanes) {
        uintptr_t address = access->addresses[lane];
        if (address - states.start >= size_B) /* a device address can be anything */
            continue;
        uint8_t *state = tp_state_at(&states, address);
        if (flags & TP_ACCESS_READS)
            undefined[*state] |= UINT64_C(1) << lane;
        if (flags & TP_ACCESS_WRITES && state_count == 1)
            *state = TP_DEFINED;
        else if (flags & TP_ACCESS_WRITES)
            memset(state, TP_DEFINED, state_count);
    }
    for (uint32_t contents = TP_UNDRAWN; contents <= TP_LOST; contents++) {
        if (undefined[contents])
            report_undefined(context, access, undefined[contents], contents);
    }
}

void tp_on_memory(const struct tp_shader_context *context, const struct tp_access *access,
                  uint64_t lanes)
{
    lanes &= access->counted_lanes;
    tp_check_races(context, access, lanes);

    const struct tp_heap *heap = tp_watch_of(context)->check->heap.heap;
    const struct tp_view_descriptor *view = access->view;
    if (view) {
        if (lanes && (tp_heap_window_of(heap, (uintptr_t)view->memory) ||
                      (view->shadow && view->shadow->texels.has_undefined)))
            check_contents(context, access, lanes);
        return;
    }

    /* Lanes may each have a buffer of their own. */
    while (lanes) {
        uintptr_t window = tp_heap_window_of(heap, access->addresses[__builtin_ctzll(lanes)]);
        uint64_t together = lanes;
        TP_FOR_EACH_BIT (lane, lanes) {
            if (tp_heap_window_of(heap, access->addresses[lane]) != window)
                together &= ~(UINT64_C(1) << lane);
        }
        check_contents(context, access, together);
        lanes &= ~together;
    }
}
