/* Missing barriers between the accesses to memory in one tile, and before indirect parameters.
 *
 * A write leaves an entry in a cache, which says who wrote where, and a hint, by which compiled
 * code sifts the reads. A collision in either forgets a write, which can only hide a finding. */
#include "check/run/watch.h"

#include <stdlib.h>
#include <string.h>

enum {
    ENTRY_COUNT = 1 << 20,
    LINE_B = 64,  /* of memory, whose entries and hints are consecutive */
    PAGE_B = 256, /* of hints, which are cleared together */
    PAGE_COUNT = TP_HINT_COUNT / PAGE_B,
    /* Draws have the hints from 1 on, and dispatches the next. Further ones share the last. */
    HINTS_PER_KIND = 127,
};

_Static_assert(TP_HINT_SCATTER % LINE_B == 0, "it keeps a line in one page");

struct tp_writes {
    _Atomic uint64_t entries[ENTRY_COUNT]; /* the rest of an address, and a stamp */
    _Atomic uint8_t hints[TP_HINT_COUNT + TP_STATE_PADDING_B];
    atomic_bool pages_have_hints[PAGE_COUNT];
};

static _Atomic uint64_t *write_entry(struct tp_writes *writes, uintptr_t address)
{
    return &writes->entries[address / 4 % ENTRY_COUNT];
}

static uint64_t write_tag(uintptr_t address)
{
    return (uint64_t)(address / 4 / ENTRY_COUNT * 4 + address % 4) << 32;
}

static void clear_hints(struct tp_writes *writes)
{
    uint8_t *const pages = (uint8_t *)writes->pages_have_hints;
    for (uint8_t *it = pages; (it = memchr(it, true, PAGE_COUNT - (size_t)(it - pages)));
         *it = false)
        memset((uint8_t *)writes->hints + (it - pages) * PAGE_B, 0, PAGE_B);
}

static enum tp_party party_of(const struct tp_watch *watch)
{
    return watch->dispatch ? TP_PARTY_COMPUTE_IN_MEMORY : TP_PARTY_DRAW_IN_MEMORY;
}

static uint32_t hint_of(bool is_dispatch, uint32_t writer)
{
    return 1 + is_dispatch * HINTS_PER_KIND + TP_MIN(writer, HINTS_PER_KIND - 1u);
}

static struct tp_hint_range rivals_of(const struct tp_watch *later, enum tp_hazard hazard,
                                      bool are_dispatches)
{
    const struct tp_conflict conflict = {
        hazard, are_dispatches ? TP_PARTY_COMPUTE_IN_MEMORY : TP_PARTY_DRAW_IN_MEMORY,
        party_of(later)};
    uint32_t from = TP_MIN(tp_unsafe_from(later->order, conflict), later->observer.stamp);
    uint32_t first = tp_watch_by_stamp(later->check, from)->earlier_writers[are_dispatches];
    uint32_t end = later->earlier_writers[are_dispatches];
    if (first == end || !tp_is_watched(conflict))
        return (struct tp_hint_range){0};
    first = hint_of(are_dispatches, first);
    return (struct tp_hint_range){first, hint_of(are_dispatches, end - 1) + 1 - first};
}

void tp_plan_races(struct tp_check *check)
{
    if (check->has_races && !check->writes)
        check->writes = calloc(1, sizeof(*check->writes));
    check->has_races &= check->writes != NULL;
    if (!check->has_races)
        return;
    clear_hints(check->writes);

    uint32_t writers[2] = {0};
    for (struct tp_watch *watch = check->watches + 1; watch < check->watches + check->watch_count;
         watch++) {
        struct tp_observer *observer = &watch->observer;
        memcpy(watch->earlier_writers, writers, sizeof(writers));
        writers[watch->dispatch != NULL] +=
            observer->notes_writes && watch->writes[party_of(watch)];
        for (uint32_t kind = 0; kind < 2 && watch->races_from; kind++) {
            struct tp_hint_range read = rivals_of(watch, TP_READ_AFTER_WRITE, kind);
            struct tp_hint_range write = rivals_of(watch, TP_WRITE_AFTER_WRITE, kind);
            observer->read_rivals[kind] = read;
            /* An atomic does both. */
            observer->write_rivals[kind] = read.count > write.count ? read : write;
            if (read.count || write.count)
                observer->hints = (const uint8_t *)check->writes->hints;
        }
    }
}

void tp_begin_tile_writes(struct tp_check *check, const struct tp_tile_buffer *buffer)
{
    if (!check->has_races)
        return;
    clear_hints(check->writes);

    /* Each tile's stamps lie above those of all earlier tiles, which spares clearing the cache. */
    uint32_t span = (check->watch_count + 1) * TP_STAMP_KINDS;
    if (check->next_tile_stamp > UINT32_MAX - 2 * span) {
        memset((void *)check->writes->entries, 0, sizeof(check->writes->entries));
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

/* The stamp of the tile's last write to this address, if it is recent enough to race, or zero. */
static uint32_t recent_write(const struct tp_watch *watch, uintptr_t address)
{
    const struct tp_check *check = watch->check;
    uint64_t entry =
        atomic_load_explicit(write_entry(check->writes, address), memory_order_relaxed);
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
    bool is_safe = writer == watch || !tp_is_watched(conflict) ||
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

static void set_hint(struct tp_writes *writes, uint32_t index, uint32_t hint)
{
    atomic_store_explicit(&writes->hints[index], (uint8_t)hint, memory_order_relaxed);
}

static void check_lanes(const struct tp_shader_context *context, const struct tp_access *access,
                        uint64_t lanes)
{
    struct tp_watch *watch = tp_watch_of(context);
    const uint32_t flags = access->origin.flags;
    while (lanes) {
        uint32_t stamp = recent_write(watch, access->addresses[__builtin_ctzll(lanes)]);
        uint64_t alike = lanes & -lanes; /* another thread may be writing there */
        TP_FOR_EACH_BIT (lane, lanes)
            alike |= (uint64_t)(recent_write(watch, access->addresses[lane]) == stamp) << lane;
        lanes &= ~alike;
        struct race race = race_with(watch, stamp, party_of(watch), flags);
        if (race.stamp) {
            struct tp_tally *tally =
                tp_report_race(watch, tp_sighting_in_shader(context, access, alike),
                               flags & TP_ACCESS_WRITES ? "the shader writes" : "the shader reads",
                               tp_accessed_name(access), race.stamp, race.conflict);
            tp_expect_repeats(watch, access, tally, TP_REPEAT_RACE, 0);
        } else if (!(flags & (TP_ACCESS_WRITES | TP_ACCESS_ATOMIC))) {
            /* A collision, which must not be told again. */
            TP_FOR_EACH_BIT (lane, alike)
                set_hint(watch->check->writes,
                         tp_hint_index(access->addresses[lane], access->size_B), 0);
        }
    }
}

TP_FOR_EACH_PROCESSOR static void note_writes(const struct tp_watch *watch,
                                              const struct tp_access *access, uint64_t lanes)
{
    const struct tp_check *check = watch->check;
    const bool is_dispatch = watch->dispatch;
    const uint32_t size_B = access->size_B,
                   hint = hint_of(is_dispatch, watch->earlier_writers[is_dispatch]);
    const uint32_t stamp =
        check->tile_stamp + watch->observer.stamp +
        (access->origin.flags & TP_ACCESS_ATOMIC ? TP_STAMP_ATOMIC : TP_STAMP_SHADER);
    struct tp_writes *writes = check->writes;
    while (lanes) { /* a line at a time, since neighbouring lanes mostly share one */
        const uintptr_t line = access->addresses[__builtin_ctzll(lanes)] / LINE_B * LINE_B;
        const uint32_t first_hint = tp_hint_index(line, size_B), shift = tp_hint_shift(size_B);
        _Atomic uint64_t *entries = write_entry(writes, line);
        const uint64_t entry = write_tag(line) | stamp;
        for (uintptr_t at;
             lanes && (at = access->addresses[__builtin_ctzll(lanes)] - line) < LINE_B;
             lanes &= lanes - 1) {
            atomic_store_explicit(&entries[at / 4], entry + write_tag(at % 4),
                                  memory_order_relaxed);
            set_hint(writes, first_hint + ((uint32_t)at >> shift), hint);
        }
        atomic_bool *page = &writes->pages_have_hints[first_hint / PAGE_B];
        if (!atomic_load_explicit(page, memory_order_relaxed))
            atomic_store_explicit(page, true, memory_order_relaxed);
    }
}

void tp_check_races(const struct tp_shader_context *context, const struct tp_access *access,
                    uint64_t lanes)
{
    const struct tp_watch *watch = tp_watch_of(context);
    if (!watch->check->tile_stamp)
        return;
    check_lanes(context, access, lanes & access->suspect_lanes);
    if (watch->observer.notes_writes && access->origin.flags & TP_ACCESS_WRITES)
        note_writes(watch, access, lanes);
}
