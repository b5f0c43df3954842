/* Accesses to the pixels on chip: their bounds, undefined contents, and missing barriers.
 *
 * Workers write the marks of one pixel at once only if they all write the same, or if the
 * application's own accesses race. */
#include "check/run/watch.h"

#include <string.h>

typedef uint32_t quad __attribute__((vector_size(16)));

/* One plane of the tile, as one command sees it. */
struct place {
    struct tp_watch *watch;
    const struct tp_tile_buffer *buffer;
    const struct tp_access *access;
    uint32_t plane;
};

static const char *name_of(const struct place *place)
{
    return place->watch->check->planes[place->plane].name.text;
}

static struct tp_sighting sighting_at(const struct place *place, int32_t x, int32_t y,
                                      uint32_t slice, uint64_t lanes)
{
    const struct tp_tile_view *tile = &place->buffer->view;
    uint32_t layer = slice / tile->planes[place->plane].sample_count;
    return (struct tp_sighting){tile,
                                place->access,
                                true,
                                x,
                                y,
                                layer < tile->layer_count ? place->buffer->first_layer + layer : 0,
                                tp_bit_count(lanes)};
}

static bool is_own(const struct tp_watch *watch, uint32_t mark)
{
    return mark - watch->observer.stamp < TP_STAMP_KINDS;
}

/* Between the access, and the one that left a stamp. */
static struct tp_conflict conflict_with(const struct place *place, uint32_t stamp,
                                        enum tp_hazard hazard)
{
    enum tp_party target = tp_target_party(&place->buffer->view.planes[place->plane]);
    struct tp_conflict conflict = {hazard, target, target};
    if (stamp % TP_STAMP_KINDS != TP_STAMP_ORDERED)
        conflict.earlier = tp_watch_by_stamp(place->watch->check, stamp)->dispatch
                               ? TP_PARTY_COMPUTE_ON_CHIP
                               : TP_PARTY_FRAGMENT_ON_CHIP;
    if (place->access->origin.word)
        conflict.later =
            place->watch->dispatch ? TP_PARTY_COMPUTE_ON_CHIP : TP_PARTY_FRAGMENT_ON_CHIP;
    return conflict;
}

static enum tp_hazard hazard_after_write(const struct tp_access *access)
{
    return access->origin.flags & TP_ACCESS_READS ? TP_READ_AFTER_WRITE : TP_WRITE_AFTER_WRITE;
}

static bool is_unordered(const struct place *place, uint32_t stamp, enum tp_hazard hazard)
{
    return stamp >= place->watch->observer.unsafe_from && !tp_contents_of(stamp) &&
           stamp >= tp_unsafe_from(place->watch->order, conflict_with(place, stamp, hazard));
}

static struct tp_tally *report_race(const struct place *place, struct tp_sighting sighting,
                                    const char *verb, uint32_t stamp, enum tp_hazard hazard)
{
    return tp_report_race(place->watch, sighting, verb, name_of(place), stamp,
                          conflict_with(place, stamp, hazard));
}

/* Takes the lanes that have the same two marks as the first out of a set. */
static uint64_t take_alike(uint64_t *lanes, const uint32_t *marks, const uint32_t *read_marks)
{
    uint32_t first = (uint32_t)__builtin_ctzll(*lanes);
    uint64_t alike = 0;
    TP_FOR_EACH_BIT (lane, *lanes)
        alike |= (uint64_t)(marks[lane] == marks[first] && read_marks[lane] == read_marks[first])
                 << lane;
    *lanes &= ~alike;
    return alike;
}

/* ---- Blending and the fragment tests ---- */

static const char *target_verb(const struct tp_access *access)
{
    if (access->origin.flags & TP_ACCESS_WRITES)
        return "the draw writes";
    if (access->plane < TP_TARGET_DEPTH)
        return "blending reads";
    return access->plane == TP_TARGET_DEPTH ? "the depth test reads" : "the stencil test reads";
}

static void judge_target(const struct place *place, uint64_t lanes, uint32_t slice, uint32_t mark,
                         uint32_t read_mark)
{
    struct tp_watch *watch = place->watch;
    const struct tp_access *access = place->access;
    uint32_t first = (uint32_t)__builtin_ctzll(lanes);
    struct tp_sighting sighting =
        sighting_at(place, access->own_x[first], access->own_y[first], slice, lanes);
    const char *verb = target_verb(access);
    enum tp_hazard hazard = hazard_after_write(access);
    if (tp_contents_of(mark) && access->origin.flags & TP_ACCESS_READS)
        tp_report_undefined(watch, sighting, tp_contents_of(mark), verb, name_of(place));
    else if (mark % TP_STAMP_KINDS != TP_STAMP_ORDERED && !is_own(watch, mark) &&
             is_unordered(place, mark, hazard))
        report_race(place, sighting, verb, mark, hazard);
    else if (is_unordered(place, read_mark, TP_WRITE_AFTER_READ) &&
             !(is_own(watch, read_mark) && watch->writes_some_channels))
        report_race(place, sighting, verb, read_mark, TP_WRITE_AFTER_READ);
}

static void judge_targets(const struct place *place, uint64_t lanes, uint32_t slice,
                          const uint32_t *marks, const uint32_t *read_marks)
{
    const struct tp_access *access = place->access;
    TP_FOR_EACH_BIT (lane, lanes) { /* rule R3 */
        if (!tp_rect_contains(place->buffer->view.writable, access->own_x[lane],
                              access->own_y[lane]))
            lanes &= ~(UINT64_C(1) << lane);
    }
    while (lanes) {
        uint32_t first = (uint32_t)__builtin_ctzll(lanes);
        judge_target(place, take_alike(&lanes, marks, read_marks), slice, marks[first],
                     read_marks[first]);
    }
}

static bool any(quad mask)
{
    uint64_t halves[2];
    memcpy(halves, &mask, sizeof(halves));
    return halves[0] | halves[1];
}

/* For writes that nothing can race with, and that only make pixels defined. */
TP_ALWAYS_INLINE void mark_quads(const struct place *place, uint32_t *marks, uint64_t lanes)
{
    const struct tp_tile_view tile = place->buffer->view;
    const struct tp_access *access = place->access;
    const quad stamps = (quad){0} + place->watch->observer.stamp;
    for (uint32_t first = 0; lanes; first += 4, lanes >>= 4) {
        if (!(lanes & 15))
            continue;
        uint32_t *at = marks + tp_mark_index(&tile, access->own_x[first], access->own_y[first]);
        if ((lanes & 15) == 15) {
            memcpy(at, &stamps, sizeof(stamps));
            continue;
        }
        TP_FOR_EACH_BIT (lane, lanes & 15)
            at[lane] = stamps[0];
    }
}

/* Every fragment comes through here, so it takes a quad at a time. */
TP_FOR_EACH_PROCESSOR
void tp_on_target(const struct tp_shader_context *context, const struct tp_access *access,
                  uint64_t lanes)
{
    struct tp_watch *watch = tp_watch_of(context);
    const struct place place = {watch, (const struct tp_tile_buffer *)context->tile, access,
                                tp_target_plane(watch->setup, (uint32_t)access->plane)};
    uint32_t slice = ((const struct tp_fragment_job *)context)->tile_layer *
                         context->tile->planes[place.plane].sample_count +
                     access->slices[0];
    uint32_t *marks = tp_marks_of(place.buffer, place.plane, slice);
    const bool writes = access->origin.flags & TP_ACCESS_WRITES;
    const uint32_t stamp = watch->observer.stamp, unsafe_from = watch->observer.unsafe_from;
    const bool tests_reads = writes && watch->observer.read_planes & tp_plane_bit(place.plane);
    if (writes && unsafe_from == TP_FIRST_UNDEFINED_MARK) {
        mark_quads(&place, marks, lanes);
        return;
    }

    uint64_t suspects = 0;
    uint32_t suspect_marks[TP_ACCESS_LANES], suspect_read_marks[TP_ACCESS_LANES];
    for (uint32_t first = 0; lanes; first += 4, lanes >>= 4) {
        if (!(lanes & 15))
            continue;
        uint32_t *at =
            marks + tp_mark_index(context->tile, access->own_x[first], access->own_y[first]);
        quad covered = (quad)(((quad){1, 2, 4, 8} & (uint32_t)lanes) != 0), written, read = {0};
        memcpy(&written, at, sizeof(written));
        if (tests_reads)
            memcpy(&read, tp_read_marks(place.buffer, at), sizeof(read));

        quad kinds = written % TP_STAMP_KINDS;
        quad is_harmless = (quad)(kinds == TP_STAMP_ORDERED) |
                           (quad)(kinds == (writes ? TP_STAMP_UNDEFINED : TP_STAMP_ORDERED));
        quad is_suspect = covered & (((quad)(written >= unsafe_from) & ~is_harmless) |
                                     (quad)(read >= unsafe_from));
        if (any(is_suspect)) {
            is_suspect &= (quad){1, 2, 4, 8};
            suspects |= (uint64_t)(is_suspect[0] | is_suspect[1] | is_suspect[2] | is_suspect[3])
                        << first;
            memcpy(suspect_marks + first, &written, sizeof(written));
            memcpy(suspect_read_marks + first, &read, sizeof(read));
        }
        if (writes) {
            written = (written & ~covered) | (stamp & covered);
            memcpy(at, &written, sizeof(written));
        }
    }
    if (suspects)
        judge_targets(&place, suspects, slice, suspect_marks, suspect_read_marks);
}

/* ---- Shaders ---- */

static const char *shader_verb(const struct tp_access *access)
{
    if (access->origin.flags & TP_ACCESS_ATOMIC)
        return "an atomic operation uses";
    return access->origin.flags & TP_ACCESS_WRITES ? "the shader writes" : "the shader reads";
}

/* For lanes that all break the same rule as the first. */
static void report_outside(const struct place *place, uint64_t lanes)
{
    static const char load_advice[] =
        "keep the coordinates, and a filter's reach, within the tile, its apron and the render "
        "area, or ask for a wider apron";
    static const char store_advice[] =
        "skip the pixels beyond gl_TileOffsetQCOM + gl_TileDimensionQCOM and beyond the render "
        "area, which edge tiles overhang";
    static const struct tp_rule load = {TP_FINDING_LOAD_OUTSIDE, "RuntimeSpirv-Coordinate-10713",
                                        load_advice, TP_SEVERITY_ERROR},
                                sample = {TP_FINDING_LOAD_OUTSIDE, "RuntimeSpirv-Coordinate-10714",
                                          load_advice, TP_SEVERITY_ERROR},
                                store = {TP_FINDING_STORE_OUTSIDE, "RuntimeSpirv-Coordinate-10713",
                                         store_advice, TP_SEVERITY_ERROR},
                                apron = {
                                    TP_FINDING_STORE_TO_APRON, "RuntimeSpirv-Coordinate-10713",
                                    "only read the apron: the tile that owns a pixel writes it",
                                    TP_SEVERITY_ERROR};

    const struct tp_access *access = place->access;
    const struct tp_group *group = place->watch->check->group;
    const struct tp_tile_view *tile = &place->buffer->view;
    uint32_t lane = (uint32_t)__builtin_ctzll(lanes);
    int32_t x = access->x[lane], y = access->y[lane];
    bool writes = access->origin.flags & (TP_ACCESS_WRITES | TP_ACCESS_ATOMIC);
    const struct tp_rule *rule = writes                                     ? &store
                                 : access->origin.flags & TP_ACCESS_SAMPLED ? &sample
                                                                            : &load;

    bool has_apron = group->grid.apronSize.width || group->grid.apronSize.height;
    const char *where = "in a layer or at a sample that the pass does not have";
    if (!tp_rect_contains(group->plan->render_area, x, y)) {
        where = "outside the render area";
    } else if (!tp_rect_contains(tile->readable, x, y)) {
        where = has_apron ? "outside the tile and its apron" : "outside the tile";
    } else if (writes && !tp_rect_contains(tile->writable, x, y)) {
        where = "in the apron";
        rule = &apron;
    }
    struct tp_tally *tally =
        tp_watch_report(place->watch, rule, sighting_at(place, x, y, access->slices[lane], lanes),
                        "%s %s %s", shader_verb(access), name_of(place), where);
    if (!writes || !has_apron) /* or else there are two rules to tell apart */
        tp_expect_repeats(place->watch, access, tally, TP_REPEAT_OUTSIDE, 0);
}

static void report_strays(const struct place *place)
{
    const struct tp_access *access = place->access;
    uint64_t in_apron = 0;
    TP_FOR_EACH_BIT (lane, access->origin.flags & TP_ACCESS_WRITES ? access->stray_lanes : 0) {
        const struct tp_tile_view *tile = &place->buffer->view;
        int32_t x = access->x[lane], y = access->y[lane];
        if (tp_rect_contains(tile->readable, x, y) && !tp_rect_contains(tile->writable, x, y))
            in_apron |= UINT64_C(1) << lane;
    }
    if (in_apron)
        report_outside(place, in_apron);
    if (access->stray_lanes & ~in_apron)
        report_outside(place, access->stray_lanes & ~in_apron);
}

/* Whether an access needs no barrier after the write that left this mark. */
static bool follows_safely(const struct place *place, bool is_own_pixel, uint32_t mark)
{
    const struct tp_watch *watch = place->watch;
    const struct tp_access *access = place->access;
    uint32_t kind = mark % TP_STAMP_KINDS;
    if (kind != TP_STAMP_ORDERED)
        return is_own(watch, mark) ||
               (kind == TP_STAMP_ATOMIC && access->origin.flags & TP_ACCESS_ATOMIC);

    /* The draw may write other channels than it reads, or have tested this very fragment early. */
    bool is_color = place->buffer->view.planes[place->plane].aspect == VK_IMAGE_ASPECT_COLOR_BIT;
    if (is_own(watch, mark) && (is_color ? watch->writes_some_channels : is_own_pixel))
        return true;
    return is_own_pixel && /* rule A3 */
           (!(access->origin.flags & TP_ACCESS_TILE_VARIABLE) || watch->observer.is_coherent);
}

/* For lanes with the same marks, which all access their own pixels or all others. */
static void judge_texels(const struct place *place, uint64_t lanes)
{
    struct tp_watch *watch = place->watch;
    const struct tp_access *access = place->access;
    uint32_t lane = (uint32_t)__builtin_ctzll(lanes);
    uint32_t mark = access->marks[lane], read_mark = access->read_marks[lane];
    bool is_own_pixel = access->own_lanes & lanes;
    const char *verb = shader_verb(access);
    struct tp_sighting sighting =
        sighting_at(place, access->x[lane], access->y[lane], access->slices[lane], lanes);

    enum tp_hazard hazard = hazard_after_write(access);
    bool races = is_unordered(place, mark, hazard) && !follows_safely(place, is_own_pixel, mark);
    struct tp_tally *tally = NULL;
    if (races)
        tally = report_race(place, sighting, verb, mark, hazard);
    else if (tp_contents_of(mark))
        tally = tp_report_undefined(watch, sighting, tp_contents_of(mark), verb, name_of(place));
    else if (mark && !is_own_pixel)
        tally = tp_harmless_tally(watch, access);
    if (tally && tally->rule)
        watch->observer.has_findings = true;
    if (races)
        tp_expect_more_repeats(watch, access, tally, mark);
    else
        tp_expect_repeats(watch, access, tally, TP_REPEAT_CONTENTS, mark);

    if (is_unordered(place, read_mark, TP_WRITE_AFTER_READ))
        report_race(place, sighting, verb, read_mark, TP_WRITE_AFTER_READ);
}

static void judge_suspects(const struct place *place, uint64_t lanes)
{
    while (lanes)
        judge_texels(place, take_alike(&lanes, place->access->marks, place->access->read_marks));
}

void tp_on_tile(const struct tp_shader_context *context, const struct tp_access *access,
                uint64_t lanes)
{
    struct tp_watch *watch = tp_watch_of(context);
    const struct place place = {watch, (const struct tp_tile_buffer *)context->tile, access,
                                (uint32_t)access->plane};
    /* The answer is the same all through a command, so each descriptor is looked at about once. */
    if (tp_mark_vetted(watch, access) && access->origin.flags & TP_ACCESS_TILE_VARIABLE)
        tp_vet_tile_variable(context, access, lanes);

    /* An input attachment is read at the fragment's own pixel. Outside a tile shading pass, tile
     * attachments are a finding already. */
    if (watch->check->group->plan->tile_shading)
        report_strays(&place);
    if (watch->check->planes[place.plane].has_marks) {
        judge_suspects(&place, access->suspect_lanes & access->own_lanes);
        judge_suspects(&place, access->suspect_lanes & ~access->own_lanes);
    }
}
