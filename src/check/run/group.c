/* Decides, before a group runs, what each of its commands has to watch. */
#include "check/run/watch.h"

static uint32_t count_commands(const struct tp_group *group)
{
    uint32_t count = 0;
    for (const struct tp_step *step = group->first_step; step; step = step->next) {
        count += step->kind == TP_STEP_DISPATCH || step->kind == TP_STEP_CLEAR;
        for (const struct tp_ready_draw *ready = step->kind == TP_STEP_DRAWS ? step->draws.first
                                                                             : NULL;
             ready; ready = ready->next)
            count++;
    }
    return count;
}

/* Where only fixed functions touch the pixels, rasterisation order needs no barrier. */
static bool pixels_can_race(const struct tp_group *group)
{
    return group->plan->tile_shading && group->reads_tile;
}

static void watch_plane(struct tp_check *check, uint32_t plane)
{
    const struct tp_resident *resident = &check->group->residents[plane];
    const struct tp_attachment *attachment = resident->attachment;
    struct tp_plane_watch *watch = &check->planes[plane];
    watch->image = tp_states_of(&check->heap, attachment->shadow, (uintptr_t)attachment->image);
    bool starts_clear =
        attachment->load_op == VK_ATTACHMENT_LOAD_OP_CLEAR && !resident->earlier_views;
    watch->may_be_undefined = attachment->load_op == VK_ATTACHMENT_LOAD_OP_DONT_CARE ||
                              (!starts_clear && tp_may_be_undefined(&watch->image));
    watch->has_marks = watch->may_be_undefined || pixels_can_race(check->group);
}

static void note_targets(struct tp_watch *watch)
{
    const struct tp_draw_setup *setup = watch->setup;
    for (uint32_t target = 0; target < TP_TARGET_COUNT; target++) {
        bool is_color = target < TP_TARGET_DEPTH;
        uint32_t plane = tp_target_plane(setup, target);
        if (plane == TP_NO_PLANE)
            continue;
        watch->target_planes |= tp_plane_bit(plane);
        watch->check->planes[plane].is_drawn |=
            is_color || (target == TP_TARGET_DEPTH && setup->writes_depth);
        watch->writes_some_channels |= is_color && setup->state->blends[target].write_mask != 15;
    }
}

static void check_rate(struct tp_watch *watch)
{
    static const char advice[] = "make the z of the shading rate divide the number of layers";
    static const struct tp_rule too_deep = {TP_FINDING_INVALID_USAGE, "RuntimeSpirv-z-10704",
                                            advice, TP_SEVERITY_ERROR},
                                uneven = {TP_FINDING_INVALID_USAGE, "RuntimeSpirv-tileSize-10705",
                                          advice, TP_SEVERITY_ERROR};
    uint32_t rate = tp_shader_info(watch->dispatch->shader)->tile_shading_rate[2];
    uint32_t depth = watch->check->group->grid.tileSize.depth;
    if (rate && depth % rate)
        tp_watch_report(watch, rate > depth ? &too_deep : &uneven, (struct tp_sighting){0},
                        "the z of TileShadingRateQCOM is %u, in tiles of depth %u", rate, depth);
}

static bool writes_memory(const struct tp_watch *watch)
{
    if (watch->dispatch)
        return tp_shader_info(watch->dispatch->shader)->writes_memory;
    if (!watch->setup)
        return false;
    const struct tp_draw_state *state = watch->setup->state;
    return tp_shader_info(state->vertex_shader)->writes_memory ||
           (state->fragment_shader && tp_shader_info(state->fragment_shader)->writes_memory);
}

static bool uses_tile(const struct tp_watch *watch)
{
    const struct tp_shader *shader = watch->dispatch ? watch->dispatch->shader
                                     : watch->setup  ? watch->setup->state->fragment_shader
                                                     : NULL;
    return shader && tp_shader_info(shader)->reads_tile;
}

/* The planes where commands between the same two barriers could race. */
static uint32_t contested_planes(const struct tp_watch *first, const struct tp_watch *end)
{
    uint32_t written = 0;
    bool has_shader_access = false;
    for (const struct tp_watch *watch = first; watch < end; watch++) {
        has_shader_access |= uses_tile(watch);
        written |= watch->dispatch && uses_tile(watch) && end - first > 1 ? UINT32_MAX
                                                                          : watch->target_planes;
    }
    return has_shader_access && first->stamp ? written : 0;
}

static void watch_pixels(struct tp_watch *watch, uint32_t contested)
{
    const struct tp_check *check = watch->check;
    watch->observer.watched_planes = contested;
    /* A tile keeps its own account of undefined planes, but a cell does not. */
    for (uint32_t plane = 0; plane < check->group->plane_count && !watch->stamp; plane++)
        watch->observer.watched_planes |=
            check->planes[plane].may_be_undefined ? tp_plane_bit(plane) : 0;

    for (uint32_t target = 0; target < TP_TARGET_COUNT && watch->setup; target++) {
        uint32_t plane = tp_target_plane(watch->setup, target);
        if (plane != TP_NO_PLANE &&
            (check->planes[plane].may_be_undefined || contested & tp_plane_bit(plane)))
            watch->observer.watched_targets |= 1u << target;
    }
}

/* For the commands between two barriers. With a barrier wherever one is needed there is usually
 * nothing to race with, and their accesses then cost next to nothing. */
static void watch_for_races(struct tp_watch *first, struct tp_watch *end)
{
    uint32_t contested = contested_planes(first, end);
    bool has_writer = false, has_dispatch = false;
    for (struct tp_watch *watch = first; watch < end; watch++) {
        watch->unsafe_from = first->stamp ? first->stamp : TP_FIRST_UNDEFINED_MARK;
        watch_pixels(watch, contested);
        has_writer |= writes_memory(watch);
        has_dispatch |= watch->dispatch != NULL;
    }
    if (end - first < 2 || !has_writer || !has_dispatch || !first->check->group->writes_memory)
        return;
    first->check->has_races = true;
    for (struct tp_watch *watch = first; watch < end; watch++) {
        watch->may_race = true;
        watch->observer.watched_start = 0;
        watch->observer.watched_B = UINTPTR_MAX;
    }
}

static struct tp_observer *enlist(struct tp_watch *watch, const struct tp_step *step,
                                  const struct tp_command_name *name)
{
    const struct tp_check *check = watch->check;
    watch->name = name;
    watch->subpass = step->subpass;
    if (check->group->plan->tile_shading)
        watch->stamp = (uint32_t)(watch - check->watches) * TP_STAMP_KINDS;
    return &watch->observer;
}

/* Returns the next free watch. */
static struct tp_watch *watch_step(struct tp_check *check, struct tp_watch *watch,
                                   struct tp_step *step)
{
    if (step->kind == TP_STEP_CLEAR) {
        watch->target_planes = tp_plane_bit(step->clear.plane);
        step->observer = enlist(watch++, step, step->clear.name);
    } else if (step->kind == TP_STEP_DISPATCH) {
        step->observer = enlist(watch, step, step->dispatch.dispatch->name);
        step->observer->watches_views = true;
        watch->dispatch = step->dispatch.dispatch;
        check_rate(watch++);
    } else if (step->kind == TP_STEP_RESOLVE) {
        check->planes[step->resolve.to].is_resolved_to = true;
    } else if (step->kind == TP_STEP_DRAWS) {
        for (struct tp_ready_draw *ready = step->draws.first; ready; ready = ready->next) {
            ready->observer = enlist(watch, step, ready->draw->name);
            watch->setup = ready->setup;
            note_targets(watch++);
        }
    }
    return watch;
}

static void check_attachments_are_bound(struct tp_check *check)
{
    /* The specification's rule is about the draws and dispatches that use them. */
    struct tp_watch *user = &check->watches[check->watch_count > 1];
    for (uint32_t plane = 0; plane < check->group->plane_count; plane++) {
        const struct tp_attachment *attachment = check->group->residents[plane].attachment;
        if (tp_is_unbound(&check->heap, (uintptr_t)attachment->image))
            tp_report_unbound(user, (struct tp_sighting){0}, tp_shadow_name(attachment->shadow));
    }
}

bool tp_check_begin_group(struct tp_check *check, struct tp_group *group)
{
    check->planes = tp_arena_alloc(&check->arena, group->plane_count * sizeof(*check->planes));
    if (!check->planes || !tp_watches_create(check, 1 + count_commands(group)))
        return false;
    check->group = group;
    check->has_races = false;
    for (uint32_t plane = 0; plane < group->plane_count; plane++)
        watch_plane(check, plane);

    struct tp_watch *since_barrier = check->watches + 1, *next = since_barrier;
    for (struct tp_step *step = group->first_step; step; step = step->next) {
        if (step->follows_barrier) {
            watch_for_races(since_barrier, next);
            since_barrier = next;
        }
        next = watch_step(check, next, step);
    }
    watch_for_races(since_barrier, next);
    check_attachments_are_bound(check);
    return true;
}

/* Only now, because an attachment that is just read may be sampled until the pass ends. */
static void discard(const struct tp_check *check, uint32_t plane)
{
    const struct tp_group *group = check->group;
    const struct tp_resident *resident = &group->residents[plane];
    const struct tp_surface *surface = &resident->attachment->surface;
    struct tp_rect area = group->plan->render_area;
    uint32_t texel_B = tp_format_get(surface->format)->block_B;
    uint32_t views = resident->views & ~resident->later_views;
    for (size_t slice = 0; slice < (size_t)group->grid.tileSize.depth * surface->sample_count;
         slice++) {
        if (!(views >> (group->is_multiview ? slice / surface->sample_count : 0) & 1))
            continue;
        for (int32_t y = area.y0; y < area.y1 && area.x0 < area.x1; y++)
            tp_states_set(&check->planes[plane].image,
                          tp_texel_address(surface, texel_B, area.x0, y) + slice * surface->slice_B,
                          (size_t)(area.x1 - area.x0) * texel_B, TP_DISCARDED);
    }
}

void tp_check_end_group(struct tp_check *check)
{
    for (uint32_t plane = 0; plane < check->group->plane_count; plane++) {
        const struct tp_attachment *attachment = check->group->residents[plane].attachment;
        if (attachment->store_op == VK_ATTACHMENT_STORE_OP_DONT_CARE)
            discard(check, plane);
        else
            tp_shadow_review(attachment->shadow);
    }
    tp_watches_finish(check);
}
