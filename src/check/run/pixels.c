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
    return tp_shadow_name(place->watch->check->group->residents[place->plane].attachment->shadow);
}

static struct tp_sighting sighting_at(const struct place *place, int32_t x, int32_t y,
                                      uint32_t slice)
{
    const struct tp_tile_view *tile = &place->buffer->view;
    uint32_t layer = slice / tile->planes[place->plane].sample_count;
    return (struct tp_sighting){
        tile, place->access,
        true, x,
        y,    layer < tile->layer_count ? place->buffer->first_layer + layer : 0,
        1};
}

static bool is_own(const struct tp_watch *watch, uint32_t mark)
{
    return mark - watch->stamp < TP_STAMP_KINDS;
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

static void judge_target(const struct place *place, uint32_t lane, uint32_t slice, uint32_t mark,
                         uint32_t read_mark)
{
    struct tp_watch *watch = place->watch;
    const struct tp_access *access = place->access;
    int32_t x = access->own_x[lane], y = access->own_y[lane];
    if (!tp_rect_contains(place->buffer->view.writable, x, y)) /* rule R3 */
        return;

    struct tp_sighting sighting = sighting_at(place, x, y, slice);
    const char *verb = target_verb(access);
    if (tp_contents_of(mark) && access->origin.flags & TP_ACCESS_READS)
        tp_report_undefined(watch, sighting, tp_contents_of(mark), verb, name_of(place));
    else if (!tp_contents_of(mark) && mark >= watch->unsafe_from &&
             mark % TP_STAMP_KINDS != TP_STAMP_ORDERED && !is_own(watch, mark))
        tp_report_race(watch, sighting, verb, name_of(place), mark, true);
    else if (read_mark >= watch->unsafe_from &&
             !(is_own(watch, read_mark) && watch->writes_some_channels))
        tp_report_race(watch, sighting, verb, name_of(place), read_mark, false);
}

static bool any(quad mask)
{
    uint64_t halves[2];
    memcpy(halves, &mask, sizeof(halves));
    return halves[0] | halves[1];
}

/* Every fragment comes through here, so it takes a quad at a time. */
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
    const uint32_t stamp = watch->stamp, unsafe_from = watch->unsafe_from;

    for (uint32_t first = 0; lanes; first += 4, lanes >>= 4) {
        if (!(lanes & 15))
            continue;
        uint32_t *at =
            marks + tp_mark_index(context->tile, access->own_x[first], access->own_y[first]);
        quad covered = (quad)(((quad){1, 2, 4, 8} & (uint32_t)lanes) != 0), written, read = {0};
        memcpy(&written, at, sizeof(written));
        if (writes && stamp)
            memcpy(&read, tp_read_marks(place.buffer, at), sizeof(read));

        quad kinds = written % TP_STAMP_KINDS;
        quad is_harmless = (quad)(kinds == TP_STAMP_ORDERED) |
                           (quad)(kinds == (writes ? TP_STAMP_UNDEFINED : TP_STAMP_ORDERED));
        quad is_suspect = covered & (((quad)(written >= unsafe_from) & ~is_harmless) |
                                     (quad)(read >= unsafe_from));
        for (uint32_t i = 0; any(is_suspect) && i < 4; i++) {
            if (is_suspect[i])
                judge_target(&place, first + i, slice, written[i], read[i]);
        }
        if (writes) {
            written = (written & ~covered) | (stamp & covered);
            memcpy(at, &written, sizeof(written));
        }
    }
}

/* ---- Shaders ---- */

static const char *shader_verb(const struct tp_access *access)
{
    if (access->origin.flags & TP_ACCESS_ATOMIC)
        return "an atomic operation uses";
    return access->origin.flags & TP_ACCESS_WRITES ? "the shader writes" : "the shader reads";
}

static void report_outside(const struct place *place, uint32_t lane)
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
    int32_t x = access->x[lane], y = access->y[lane];
    bool writes = access->origin.flags & (TP_ACCESS_WRITES | TP_ACCESS_ATOMIC);
    const struct tp_rule *rule = writes                                     ? &store
                                 : access->origin.flags & TP_ACCESS_SAMPLED ? &sample
                                                                            : &load;

    const char *where = "in a layer or at a sample that the pass does not have";
    if (!tp_rect_contains(group->plan->render_area, x, y)) {
        where = "outside the render area";
    } else if (!tp_rect_contains(tile->readable, x, y)) {
        bool has_apron = group->grid.apronSize.width || group->grid.apronSize.height;
        where = has_apron ? "outside the tile and its apron" : "outside the tile";
    } else if (writes && !tp_rect_contains(tile->writable, x, y)) {
        where = "in the apron";
        rule = &apron;
    }
    tp_watch_report(place->watch, rule, sighting_at(place, x, y, access->slices[lane]), "%s %s %s",
                    shader_verb(access), name_of(place), where);
}

static bool is_own_pixel(const struct tp_access *access, uint32_t lane)
{
    return access->origin.stage == VK_SHADER_STAGE_FRAGMENT_BIT &&
           access->x[lane] == access->own_x[lane] && access->y[lane] == access->own_y[lane];
}

/* Whether an access needs no barrier after the write that left this mark. */
static bool follows_safely(const struct place *place, uint32_t lane, uint32_t mark)
{
    const struct tp_watch *watch = place->watch;
    const struct tp_access *access = place->access;
    uint32_t kind = mark % TP_STAMP_KINDS;
    if (kind != TP_STAMP_ORDERED)
        return is_own(watch, mark) ||
               (kind == TP_STAMP_ATOMIC && access->origin.flags & TP_ACCESS_ATOMIC);

    /* The draw may write other channels than it reads, or have tested this very fragment early. */
    bool is_color = place->buffer->view.planes[place->plane].aspect == VK_IMAGE_ASPECT_COLOR_BIT;
    if (is_own(watch, mark) &&
        (is_color ? watch->writes_some_channels : is_own_pixel(access, lane)))
        return true;
    return is_own_pixel(access, lane) && /* rule A3 */
           (!(access->origin.flags & TP_ACCESS_TILE_VARIABLE) ||
            !tp_watch_module(watch, access->origin.stage)->uses[TP_USE_NON_COHERENT_READS]);
}

static void judge_texel(const struct place *place, uint32_t lane, uint32_t mark)
{
    const struct tp_access *access = place->access;
    enum tp_contents contents = tp_contents_of(mark);
    if (contents ? !(access->origin.flags & TP_ACCESS_READS) : follows_safely(place, lane, mark))
        return;
    struct tp_sighting sighting =
        sighting_at(place, access->x[lane], access->y[lane], access->slices[lane]);
    if (contents)
        tp_report_undefined(place->watch, sighting, contents, shader_verb(access), name_of(place));
    else
        tp_report_race(place->watch, sighting, shader_verb(access), name_of(place), mark, true);
}

/* Returns the lanes that are inside. */
static uint64_t check_bounds(const struct place *place, uint64_t lanes)
{
    const struct tp_access *access = place->access;
    const struct tp_tile_view *tile = &place->buffer->view;
    const struct tp_rect bounds = access->origin.flags & (TP_ACCESS_WRITES | TP_ACCESS_ATOMIC)
                                      ? tile->writable
                                      : tile->readable;
    const uint32_t slice_count = tile->layer_count * tile->planes[place->plane].sample_count;
    uint64_t inside = lanes;
    TP_FOR_EACH_BIT (lane, lanes) {
        if (tp_rect_contains(bounds, access->x[lane], access->y[lane]) &&
            access->slices[lane] < slice_count)
            continue;
        report_outside(place, (uint32_t)lane);
        inside &= ~(UINT64_C(1) << lane);
    }
    return inside;
}

static uint32_t *mark_of_lane(const struct place *place, uint32_t *marks, uint64_t lane)
{
    const struct tp_access *access = place->access;
    return marks + (size_t)access->slices[lane] * 2 * place->buffer->slice_texels +
           tp_mark_index(&place->buffer->view, access->x[lane], access->y[lane]);
}

static void read_texels(const struct place *place, uint64_t lanes)
{
    uint32_t *marks = tp_marks_of(place->buffer, place->plane, 0);
    const uint32_t stamp = place->watch->stamp, unsafe_from = place->watch->unsafe_from;
    TP_FOR_EACH_BIT (lane, lanes) {
        uint32_t *mark = mark_of_lane(place, marks, lane);
        if (*mark >= unsafe_from)
            judge_texel(place, (uint32_t)lane, *mark);
        /* A fragment reads its own pixel before it, or any later one, writes there. */
        if (stamp && !is_own_pixel(place->access, (uint32_t)lane))
            *tp_read_marks(place->buffer, mark) = stamp + TP_STAMP_SHADER;
    }
}

static void write_texels(const struct place *place, uint64_t lanes)
{
    struct tp_watch *watch = place->watch;
    const struct tp_access *access = place->access;
    uint32_t *marks = tp_marks_of(place->buffer, place->plane, 0);
    uint32_t kind = access->origin.flags & TP_ACCESS_ATOMIC ? TP_STAMP_ATOMIC : TP_STAMP_SHADER;
    TP_FOR_EACH_BIT (lane, lanes) {
        uint32_t *mark = mark_of_lane(place, marks, lane);
        uint32_t read_mark = watch->stamp ? *tp_read_marks(place->buffer, mark) : 0;
        if (*mark >= watch->unsafe_from)
            judge_texel(place, (uint32_t)lane, *mark);
        if (read_mark >= watch->unsafe_from && !is_own(watch, read_mark))
            tp_report_race(
                watch, sighting_at(place, access->x[lane], access->y[lane], access->slices[lane]),
                shader_verb(access), name_of(place), read_mark, false);
        *mark = watch->stamp ? watch->stamp + kind : 0;
    }
}

void tp_on_tile(const struct tp_shader_context *context, const struct tp_access *access,
                uint64_t lanes)
{
    struct tp_watch *watch = tp_watch_of(context);
    const struct place place = {watch, (const struct tp_tile_buffer *)context->tile, access,
                                (uint32_t)access->plane};
    lanes &= access->counted_lanes;
    if (lanes && access->origin.flags & TP_ACCESS_TILE_VARIABLE)
        tp_vet_tile_variable(context, access, lanes);

    /* An input attachment is read at the fragment's own pixel. Outside a tile shading pass, tile
     * attachments are a finding already. */
    bool has_marks = watch->check->planes[place.plane].has_marks;
    if (!has_marks && !watch->check->group->plan->tile_shading)
        return;
    lanes = check_bounds(&place, lanes);
    if (has_marks && access->origin.flags & (TP_ACCESS_WRITES | TP_ACCESS_ATOMIC))
        write_texels(&place, lanes);
    else if (has_marks)
        read_texels(&place, lanes);
}
