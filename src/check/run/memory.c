/* Shaders' accesses to buffers and to images in memory, and indirect parameters. */
#include "check/run/watch.h"

#include "tilemem/heap.h"

#include <stdlib.h>
#include <string.h>

/* The writes of a tile are kept in a cache: an entry is the rest of an address and a stamp. A
 * collision forgets a write, which can only hide a finding. */
enum {
    WRITE_INDEX_BITS = 20,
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

struct race {
    uint32_t stamp; /* of the other command's write; zero for none */
    struct tp_conflict conflict;
};

static enum tp_party party_of(const struct tp_watch *watch)
{
    return watch->dispatch ? TP_PARTY_COMPUTE_IN_MEMORY : TP_PARTY_DRAW_IN_MEMORY;
}

/* The stamp of the tile's last write to this address, if it is recent enough to race, or zero. */
static uint32_t recent_write(const struct tp_watch *watch, uintptr_t address)
{
    const struct tp_check *check = watch->check;
    uint64_t entry = atomic_load_explicit(write_entry(check, address), memory_order_relaxed);
    bool is_recent = entry >> 32 == write_tag(address) >> 32 &&
                     (uint32_t)entry >= check->tile_stamp + watch->races_from;
    return is_recent ? (uint32_t)entry - check->tile_stamp : 0;
}

/* `flags` are those of the later access. */
static struct race race_with(const struct tp_watch *watch, uint32_t stamp, enum tp_party later,
                             uint32_t flags)
{
    if (!stamp)
        return (struct race){0};
    const struct tp_watch *writer = tp_watch_by_stamp(watch->check, stamp);
    struct tp_conflict conflict = {flags & TP_ACCESS_READS ? TP_READ_AFTER_WRITE
                                                           : TP_WRITE_AFTER_WRITE,
                                   party_of(writer), later};
    /* Draws may be ordered among themselves by an interlock. */
    bool is_safe = writer == watch || (!writer->dispatch && later == TP_PARTY_DRAW_IN_MEMORY) ||
                   (flags & TP_ACCESS_ATOMIC && stamp % TP_STAMP_KINDS == TP_STAMP_ATOMIC) ||
                   stamp < tp_unsafe_from(watch->order, conflict);
    return (struct race){is_safe ? 0 : stamp, conflict};
}

static void check_parameter_words(struct tp_watch *watch, const void *address, size_t word_count)
{
    for (size_t i = 0; address && watch->races_from && i < word_count; i++) {
        struct race race = race_with(watch, recent_write(watch, (uintptr_t)address + 4 * i),
                                     TP_PARTY_INDIRECT, TP_ACCESS_READS);
        if (race.stamp) {
            tp_report_race(watch, (struct tp_sighting){0}, "the command reads",
                           "its indirect buffer", race.stamp, race.conflict);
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
        if (!watch->races_from || !indirect->address || indirect->holds_byte_count)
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
    const uint32_t flags = access->origin.flags;
    while (lanes) {
        uint32_t stamp = recent_write(watch, access->addresses[__builtin_ctzll(lanes)]);
        uint64_t alike = 0;
        TP_FOR_EACH_BIT (lane, lanes)
            alike |= (uint64_t)(recent_write(watch, access->addresses[lane]) == stamp) << lane;
        alike |= lanes & -lanes; /* another thread may be writing there */
        lanes &= ~alike;
        struct race race = race_with(watch, stamp, party_of(watch), flags);
        if (!race.stamp)
            continue;
        struct tp_tally *tally =
            tp_report_race(watch, tp_sighting_in_shader(context, access, alike),
                           flags & TP_ACCESS_WRITES ? "the shader writes" : "the shader reads",
                           name_of(access), race.stamp, race.conflict);
        tp_expect_repeats(watch, access, tally, TP_CONTESTED_STATE, false);
    }
}

/* Has the commands that may race with a writer watch their reads between two addresses. They run
 * after it, but for other draws, whose races are not looked for. */
static void contest(struct tp_watch *writer, uintptr_t start, uintptr_t end)
{
    enum {
        STEP_B = 1024
    };
    struct tp_check *check = writer->check;
    if (start >= writer->written_start && end <= writer->written_end)
        return;
    pthread_mutex_lock(&check->tally_mutex);
    start =
        TP_MIN(start / STEP_B * STEP_B, writer->written_end ? writer->written_start : UINTPTR_MAX);
    end = TP_MAX(tp_round_up(end, STEP_B), writer->written_end);
    writer->written_start = start;
    writer->written_end = end;
    for (struct tp_watch *it = writer + 1; it < check->watches + check->watch_count; it++) {
        struct tp_address_range *range = &it->observer.contested;
        if (!it->races_from || it->races_from > writer->observer.stamp ||
            (!it->dispatch && !writer->dispatch))
            continue;
        uintptr_t lowest = range->size_B ? TP_MIN(range->start, start) : start;
        *range =
            (struct tp_address_range){lowest, TP_MAX(range->start + range->size_B, end) - lowest};
    }
    pthread_mutex_unlock(&check->tally_mutex);
}

static void note_writes(struct tp_watch *watch, const struct tp_access *access, uint64_t lanes)
{
    const struct tp_check *check = watch->check;
    uint32_t stamp = check->tile_stamp + watch->observer.stamp +
                     (access->origin.flags & TP_ACCESS_ATOMIC ? TP_STAMP_ATOMIC : TP_STAMP_SHADER);
    uintptr_t lowest = UINTPTR_MAX, highest = 0;
    TP_FOR_EACH_BIT (lane, lanes) {
        uintptr_t address = access->addresses[lane];
        atomic_store_explicit(write_entry(check, address), write_tag(address) | stamp,
                              memory_order_relaxed);
        lowest = TP_MIN(lowest, address);
        highest = TP_MAX(highest, address);
    }
    contest(watch, lowest, highest + access->size_B);
}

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
    tp_expect_repeats(
        watch, access,
        tp_report_undefined(watch, sighting, contents, "the shader reads", name_of(access)),
        contents, false);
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
    struct tp_watch *watch = tp_watch_of(context);
    lanes &= access->counted_lanes;
    if (lanes && watch->check->tile_stamp) {
        if (watch->races_from)
            check_races(context, access, lanes & access->suspect_lanes);
        if (watch->notes_writes && access->origin.flags & TP_ACCESS_WRITES)
            note_writes(watch, access, lanes);
    }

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
