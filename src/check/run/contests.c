/* Finds the commands of a group that could race. Only those leave and test marks, so with the
 * right barriers an access costs next to nothing. */
#include "check/run/watch.h"

enum {
    PLANE_BITS = 32
};

/* The stamps of the last commands that may read, and write, by party and tp_plane_bit. */
struct history {
    uint32_t reads[TP_PARTY_COUNT][PLANE_BITS], writes[TP_PARTY_COUNT][PLANE_BITS];
    uint32_t planes; /* all that there are */
};

static bool is_on_chip(enum tp_party party)
{
    return party < TP_PARTY_DRAW_IN_MEMORY;
}

static bool is_fixed_function(enum tp_party party)
{
    return party < TP_PARTY_FRAGMENT_ON_CHIP;
}

bool tp_is_watched(struct tp_conflict conflict)
{
    if (is_on_chip(conflict.earlier) != is_on_chip(conflict.later))
        return false;
    /* Reads of memory leave no trace, and draws may be ordered among themselves by an interlock. */
    if (!is_on_chip(conflict.earlier))
        return conflict.hazard != TP_WRITE_AFTER_READ &&
               (conflict.earlier != TP_PARTY_DRAW_IN_MEMORY || conflict.later != conflict.earlier);
    /* Rasterisation order needs no barrier. */
    return !is_fixed_function(conflict.earlier) ||
           (!is_fixed_function(conflict.later) && conflict.hazard != TP_WRITE_AFTER_READ);
}

static void remember(struct history *history, const struct tp_watch *watch)
{
    for (uint32_t party = 0; party < TP_PARTY_COUNT; party++) {
        TP_FOR_EACH_BIT (plane, watch->reads[party] & history->planes)
            history->reads[party][plane] = watch->observer.stamp;
        TP_FOR_EACH_BIT (plane, watch->writes[party] & history->planes)
            history->writes[party][plane] = watch->observer.stamp;
    }
}

static void look_for(const struct history *history, struct tp_watch *watch,
                     struct tp_conflict conflict, uint32_t planes)
{
    bool follows_read = conflict.hazard == TP_WRITE_AFTER_READ;
    const uint32_t *last = (follows_read ? history->reads : history->writes)[conflict.earlier];
    uint32_t from = TP_MAX(tp_unsafe_from(watch->order, conflict), (uint32_t)TP_STAMP_KINDS);
    uint32_t contested = 0;
    TP_FOR_EACH_BIT (plane, planes & history->planes)
        contested |= (uint32_t)(last[plane] >= from) << plane;

    struct tp_observer *observer = &watch->observer;
    if (contested && is_on_chip(conflict.later)) {
        *(follows_read ? &observer->read_planes : &observer->written_planes) |= contested;
        observer->unsafe_from = TP_MIN(observer->unsafe_from, from);
    } else if (contested && watch->check->group->writes_memory) {
        watch->races_from = watch->races_from ? TP_MIN(watch->races_from, from) : from;
        watch->check->has_races = true;
    }
}

static void look_back(const struct history *history, struct tp_watch *watch)
{
    for (uint32_t later = 0; later < TP_PARTY_COUNT; later++) {
        for (uint32_t hazard = 0; hazard < TP_HAZARD_COUNT; hazard++) {
            uint32_t planes = (hazard == TP_READ_AFTER_WRITE ? watch->reads : watch->writes)[later];
            for (uint32_t earlier = 0; planes && earlier < TP_PARTY_COUNT; earlier++) {
                struct tp_conflict conflict = {hazard, earlier, later};
                if (tp_is_watched(conflict))
                    look_for(history, watch, conflict, planes);
            }
        }
    }
}

/* `wanted_from` has the lowest stamp that later commands test for, in each plane. Adds this one's
 * tests, and returns the planes in which its marks are wanted. */
static uint32_t wanted_marks(uint32_t wanted_from[PLANE_BITS], const struct tp_observer *observer,
                             uint32_t tested, uint32_t all_planes)
{
    uint32_t wanted = 0;
    TP_FOR_EACH_BIT (plane, all_planes) {
        wanted |= (uint32_t)(observer->stamp >= wanted_from[plane]) << plane;
        if (tested >> plane & 1)
            wanted_from[plane] = TP_MIN(wanted_from[plane], observer->unsafe_from);
    }
    /* A draw can race with itself. */
    return wanted | (observer->has_own_pixels ? tested : 0);
}

void tp_find_contests(struct tp_check *check)
{
    struct history history = {.planes = (uint32_t)tp_low_bits(
                                  TP_CLAMP(check->group->plane_count, 1u, (uint32_t)PLANE_BITS))};
    for (struct tp_watch *watch = check->watches + 1; watch < check->watches + check->watch_count;
         watch++) {
        if (watch->setup)
            remember(&history, watch);
        look_back(&history, watch);
        if (!watch->setup)
            remember(&history, watch);
    }

    uint32_t writes_from[PLANE_BITS], reads_from[PLANE_BITS], memory_from = UINT32_MAX;
    for (uint32_t plane = 0; plane < PLANE_BITS; plane++)
        writes_from[plane] = reads_from[plane] = UINT32_MAX;
    for (struct tp_watch *watch = check->watches + check->watch_count; --watch > check->watches;) {
        struct tp_observer *it = &watch->observer;
        it->marks_writes = wanted_marks(writes_from, it, it->written_planes, history.planes);
        it->marks_reads = wanted_marks(reads_from, it, it->read_planes, history.planes);
        it->notes_writes = it->stamp >= memory_from;
        memory_from = watch->races_from ? TP_MIN(memory_from, watch->races_from) : memory_from;
    }
}
