/* Shaders' accesses to buffers and to images in memory, and indirect parameters. */
#include "check/run/watch.h"

#include "tilemem/heap.h"

#include <stdlib.h>
#include <string.h>

/* The writes of a tile are kept in a cache: an entry is the rest of an address and a stamp. A
 * collision forgets a write, which can only hide a finding. */
enum {
    WRITE_INDEX_BITS = 16,
    WRITE_COUNT = 1 << WRITE_INDEX_BITS
};

static _Atomic uint64_t *write_entry(const struct tp_check *check, uintptr_t address)
{
    return &check->writes[address / 4 % WRITE_COUNT];
}

static uint64_t write_tag(uintptr_t address)
{
    return (uint64_t)(address / 4 / WRITE_COUNT * 4 + address % 4) << 32;
}

void tp_begin_tile_writes(struct tp_check *check, const struct tp_tile_buffer *buffer)
{
    if (!check->has_races)
        return;
    if (!check->writes)
        check->writes = calloc(WRITE_COUNT, sizeof(*check->writes));
    if (!check->writes)
        return;

    /* Each tile's stamps lie above those of all earlier tiles, which spares clearing the cache. */
    uint32_t span = (check->watch_count + 1) * TP_STAMP_KINDS;
    if (check->next_tile_stamp > UINT32_MAX - 2 * span) {
        memset((void *)check->writes, 0, WRITE_COUNT * sizeof(*check->writes));
        check->next_tile_stamp = 0;
    }
    check->tile_stamp = check->next_tile_stamp + TP_STAMP_KINDS;
    check->next_tile_stamp += span;
    check->tile = buffer->view.writable;
}

/* The stamp of another command's write to this address that no barrier has followed, or zero. */
static uint32_t racing_write(const struct tp_watch *watch, uintptr_t address, bool is_atomic)
{
    const struct tp_check *check = watch->check;
    uint64_t entry = atomic_load_explicit(write_entry(check, address), memory_order_relaxed);
    if (entry >> 32 != write_tag(address) >> 32 ||
        (uint32_t)entry < check->tile_stamp + watch->unsafe_from)
        return 0;
    uint32_t stamp = (uint32_t)entry - check->tile_stamp;
    const struct tp_watch *writer = tp_watch_by_stamp(check, stamp);
    /* Draws may be ordered among themselves by an interlock. */
    bool is_safe = writer == watch || (!writer->dispatch && !watch->dispatch) ||
                   (is_atomic && stamp % TP_STAMP_KINDS == TP_STAMP_ATOMIC);
    return is_safe ? 0 : stamp;
}

static void check_parameter_words(struct tp_watch *watch, const void *address, size_t word_count)
{
    for (size_t i = 0; address && i < word_count; i++) {
        uint32_t stamp = racing_write(watch, (uintptr_t)address + 4 * i, false);
        if (stamp) {
            tp_report_race(watch, (struct tp_sighting){0}, "the command reads",
                           "its indirect buffer", stamp, true);
            return;
        }
    }
}

void tp_check_parameters(struct tp_check *check, const struct tp_step *step)
{
    if (!check->tile_stamp)
        return;
    if (step->kind == TP_STEP_DISPATCH) {
        check_parameter_words((struct tp_watch *)step->observer, step->dispatch.dispatch->indirect,
                              3);
        return;
    }
    for (const struct tp_ready_draw *ready = step->draws.first; ready; ready = ready->next) {
        struct tp_watch *watch = (struct tp_watch *)ready->observer;
        const struct tp_indirect *indirect = &ready->draw->indirect;
        if (!watch->may_race || !indirect->address || indirect->holds_byte_count)
            continue;
        check_parameter_words(watch, indirect->count_address, 1);
        uint32_t count = indirect->count_address ? TP_MIN(*indirect->count_address, indirect->count)
                                                 : indirect->count;
        for (size_t i = 0; i < count; i++)
            check_parameter_words(watch, indirect->address + i * indirect->stride_B,
                                  ready->draw->index_B ? 5 : 4);
    }
}

static const char *name_of(const struct tp_access *access)
{
    return tp_shadow_name(access->view ? access->view->shadow : NULL);
}

static void check_races(const struct tp_shader_context *context, const struct tp_access *access,
                        uint64_t lanes)
{
    struct tp_watch *watch = tp_watch_of(context);
    const struct tp_check *check = watch->check;
    bool writes = access->origin.flags & TP_ACCESS_WRITES;
    bool is_atomic = access->origin.flags & TP_ACCESS_ATOMIC;
    uint32_t own =
        check->tile_stamp + watch->stamp + (is_atomic ? TP_STAMP_ATOMIC : TP_STAMP_SHADER);
    TP_FOR_EACH_BIT (lane, lanes) {
        uintptr_t address = access->addresses[lane];
        uint32_t stamp = racing_write(watch, address, is_atomic);
        if (stamp)
            tp_report_race(watch, tp_sighting_in_shader(context, access, UINT64_C(1) << lane),
                           writes ? "the shader writes" : "the shader reads", name_of(access),
                           stamp, true);
        if (writes)
            atomic_store_explicit(write_entry(check, address), write_tag(address) | own,
                                  memory_order_relaxed);
    }
}

static void report_undefined(const struct tp_shader_context *context,
                             const struct tp_access *access, uint64_t lane,
                             enum tp_contents contents)
{
    struct tp_sighting sighting = tp_sighting_in_shader(context, access, UINT64_C(1) << lane);
    if (!sighting.has_pixel && access->view && access->view->shadow) {
        sighting.has_pixel = true;
        sighting.x = access->x[lane];
        sighting.y = access->y[lane];
    }
    tp_report_undefined(tp_watch_of(context), sighting, contents, "the shader reads",
                        name_of(access));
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
        tp_report_unbound(watch, tp_sighting_in_shader(context, access, lanes), name_of(access));
    if (!tp_may_be_undefined(&states))
        return;

    const uint32_t flags = access->origin.flags;
    const uint64_t size_B =
        states.shadow ? states.shadow->state_count << states.shift : watch->check->heap.known_B;
    TP_FOR_EACH_BIT (lane, lanes) {
        uintptr_t address = access->addresses[lane];
        if (address - states.start >= size_B) /* a device address can be anything */
            continue;
        enum tp_contents contents = *tp_state_at(&states, address);
        if (contents && flags & TP_ACCESS_READS)
            report_undefined(context, access, lane, contents);
        if (flags & TP_ACCESS_WRITES)
            tp_states_set(&states, address, access->size_B, TP_DEFINED);
    }
}

/* Every texel that is sampled from the tile heap comes through here, mostly in whole vectors. */
static bool reads_kept_texels(const struct tp_heap_shadow *heap, const struct tp_access *access,
                              uint64_t lanes)
{
    uintptr_t start = (uintptr_t)heap->bound.address;
    if (!access->view || !access->view->shadow || access->origin.flags & TP_ACCESS_WRITES ||
        (uintptr_t)access->view->memory - start >= heap->kept_B)
        return false;
    uint8_t contents = TP_DEFINED;
    const uintptr_t *addresses = access->addresses;
    for (; (lanes & 15) == 15; lanes >>= 4, addresses += 4)
        contents |= heap->states[addresses[0] - start] | heap->states[addresses[1] - start] |
                    heap->states[addresses[2] - start] | heap->states[addresses[3] - start];
    return !lanes && contents == TP_DEFINED;
}

void tp_on_memory(const struct tp_shader_context *context, const struct tp_access *access,
                  uint64_t lanes)
{
    const struct tp_watch *watch = tp_watch_of(context);
    lanes &= access->counted_lanes;
    if (lanes && watch->may_race && watch->check->tile_stamp)
        check_races(context, access, lanes);
    if (reads_kept_texels(&watch->check->heap, access, lanes))
        return;

    /* Lanes may each have a buffer of their own. */
    const struct tp_heap *heap = watch->check->heap.heap;
    while (lanes) {
        uintptr_t window = tp_heap_window_of(heap, access->addresses[__builtin_ctzll(lanes)]);
        uint64_t together = lanes;
        TP_FOR_EACH_BIT (lane, access->view ? 0 : lanes) {
            if (tp_heap_window_of(heap, access->addresses[lane]) != window)
                together &= ~(UINT64_C(1) << lane);
        }
        check_contents(context, access, together);
        lanes &= ~together;
    }
}
