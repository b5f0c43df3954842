/* Decides, before a group runs, what each of its commands has to watch. */
#include "check/role.h"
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

static uint32_t count_barriers(const struct tp_group *group)
{
    uint32_t count = 0;
    for (const struct tp_step *step = group->first_step; step; step = step->next)
        count += step->barriers != NULL;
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

    const struct tp_message role = tp_role_of(check->group, plane);
    if (attachment->name)
        tp_message_set(&watch->name, "the image \"%.64s\" (%.40s)", attachment->name, role.text);
    else
        tp_message_set(&watch->name, "%.80s (%.40s)", tp_shadow_name(attachment->shadow),
                       role.text);
}

static void note_targets(struct tp_watch *watch)
{
    const struct tp_draw_setup *setup = watch->setup;
    for (uint32_t target = 0; target < TP_TARGET_COUNT; target++) {
        bool is_color = target < TP_TARGET_DEPTH;
        uint32_t plane = tp_target_plane(setup, target);
        if (plane == TP_NO_PLANE)
            continue;
        enum tp_party party = is_color ? TP_PARTY_COLOR : TP_PARTY_DEPTH_STENCIL;
        watch->reads[party] |= tp_plane_bit(plane);
        if (target != TP_TARGET_DEPTH || setup->writes_depth)
            watch->writes[party] |= tp_plane_bit(plane);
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

static uint32_t planes_of(const struct tp_group *group, const struct tp_view_descriptor *view)
{
    uint32_t planes = 0;
    for (uint32_t plane = 0; plane < group->plane_count; plane++)
        planes |= group->planes[plane].subresource == view->subresource ? tp_plane_bit(plane) : 0;
    return planes;
}

static uint32_t planes_stored_to(const struct tp_group *group, const struct tp_reach *reach,
                                 const struct tp_bindings *bindings)
{
    uint32_t planes = reach->changes_any_texels ? UINT32_MAX : 0;
    for (const struct tp_descriptor_use *use = reach->uses; use < reach->uses + reach->use_count;
         use++) {
        if (use->changes_texels)
            planes |= planes_of(
                group, (const void *)(bindings->sets[use->address.set] + use->address.offset_B));
    }
    return planes;
}

static void note_shader(struct tp_watch *watch, const struct tp_shader *shader,
                        const struct tp_bindings *bindings)
{
    const struct tp_shader_info *info = tp_shader_info(shader);
    enum tp_party in_memory =
        watch->dispatch ? TP_PARTY_COMPUTE_IN_MEMORY : TP_PARTY_DRAW_IN_MEMORY;
    watch->reads[in_memory] = 1;
    watch->writes[in_memory] |= info->writes_memory;
    if (!info->reads_tile)
        return;
    enum tp_party on_chip = watch->dispatch ? TP_PARTY_COMPUTE_ON_CHIP : TP_PARTY_FRAGMENT_ON_CHIP;
    watch->reads[on_chip] = UINT32_MAX;
    watch->writes[on_chip] = planes_stored_to(watch->check->group, &info->reach, bindings);
}

static void note_draw(struct tp_watch *watch, const struct tp_ready_draw *ready)
{
    const struct tp_draw_state *state = ready->setup->state;
    watch->setup = ready->setup;
    note_targets(watch);
    note_shader(watch, state->vertex_shader, &ready->draw->bindings);
    watch->reads[TP_PARTY_INDIRECT] = ready->draw->indirect.address != NULL;
    if (!state->fragment_shader || state->rasterizer_discard)
        return;
    note_shader(watch, state->fragment_shader, &ready->draw->bindings);
    watch->observer.has_own_pixels = true;
    watch->observer.is_coherent =
        !tp_shader_info(state->fragment_shader)->module.uses[TP_USE_NON_COHERENT_READS];
}

/* Once the contests are known. */
static void watch_pixels(struct tp_watch *watch)
{
    const struct tp_check *check = watch->check;
    struct tp_observer *observer = &watch->observer;
    /* A tile keeps its own account of undefined planes, but a cell does not. */
    for (uint32_t plane = 0; plane < check->group->plane_count && !observer->stamp; plane++) {
        if (check->planes[plane].may_be_undefined)
            observer->marks_writes = observer->written_planes |= tp_plane_bit(plane);
    }

    uint32_t contested = observer->written_planes | observer->read_planes | observer->marks_writes;
    for (uint32_t target = 0; target < TP_TARGET_COUNT && watch->setup; target++) {
        uint32_t plane = tp_target_plane(watch->setup, target);
        if (plane != TP_NO_PLANE && check->planes[plane].has_marks &&
            (check->planes[plane].may_be_undefined || contested & tp_plane_bit(plane)))
            observer->watched_targets |= 1u << target;
    }
}

static uint32_t stamp_of(const struct tp_check *check, const struct tp_watch *watch)
{
    return (uint32_t)(watch - check->watches) * TP_STAMP_KINDS;
}

static struct tp_observer *enlist(struct tp_watch *watch, const struct tp_step *step,
                                  const struct tp_command_name *name)
{
    watch->name = name;
    watch->subpass = step->subpass;
    return &watch->observer;
}

/* Returns the next free watch. */
static struct tp_watch *watch_step(struct tp_check *check, struct tp_watch *watch,
                                   struct tp_step *step)
{
    if (step->kind == TP_STEP_CLEAR) {
        watch->writes[tp_target_party(&check->group->planes[step->clear.plane])] =
            tp_plane_bit(step->clear.plane);
        step->observer = enlist(watch++, step, step->clear.name);
    } else if (step->kind == TP_STEP_DISPATCH) {
        step->observer = enlist(watch, step, step->dispatch.dispatch->name);
        step->observer->watches_views = true;
        watch->dispatch = step->dispatch.dispatch;
        watch->reads[TP_PARTY_INDIRECT] = watch->dispatch->indirect != NULL;
        note_shader(watch, watch->dispatch->shader, &watch->dispatch->bindings);
        check_rate(watch++);
    } else if (step->kind == TP_STEP_RESOLVE) {
        check->planes[step->resolve.to].is_resolved_to = true;
    } else if (step->kind == TP_STEP_DRAWS) {
        for (struct tp_ready_draw *ready = step->draws.first; ready; ready = ready->next) {
            ready->observer = enlist(watch, step, ready->draw->name);
            note_draw(watch++, ready);
        }
    }
    return watch;
}

/* `order` has room for one more than count_barriers gives. */
static void watch_steps(struct tp_check *check, struct tp_group *group, struct tp_order *order)
{
    struct tp_watch *next = check->watches + 1;
    for (struct tp_step *step = group->first_step; step; step = step->next) {
        if (step->barriers) {
            order[1] = order[0];
            order++;
        }
        for (const struct tp_barrier_link *it = step->barriers; it; it = it->next)
            tp_order_add(order, it->barrier, stamp_of(check, next));

        struct tp_watch *first = next;
        next = watch_step(check, next, step);
        for (struct tp_watch *watch = first; watch < next && group->plan->tile_shading; watch++) {
            watch->order = order;
            watch->observer.stamp = stamp_of(check, watch);
        }
    }
}

/* Compiled code reaches a plane's marks by offsets of 32 bits. */
static bool marks_fit(const struct tp_group *group)
{
    struct tp_rect area = group->plan->render_area;
    VkExtent3D tile = group->grid.tileSize;
    uint64_t margin = 2 * TP_MAX_APRON + 8, samples = 1;
    for (uint32_t plane = 0; plane < group->plane_count; plane++)
        samples = TP_MAX(samples, group->planes[plane].sample_count);
    uint64_t texels = (TP_MIN(tile.width, (uint32_t)area.x1) + margin) *
                      (TP_MIN(tile.height, (uint32_t)area.y1) + margin) * tile.depth * samples;
    if (!group->plan->tile_shading || texels * 2 * sizeof(uint32_t) <= INT32_MAX)
        return true;
    tp_log("a pass runs unchecked, since its tiles are too large for the checker");
    return false;
}

static void check_attachments_are_bound(struct tp_check *check)
{
    /* The specification's rule is about the draws and dispatches that use them. */
    struct tp_watch *user = &check->watches[check->watch_count > 1];
    for (uint32_t plane = 0; plane < check->group->plane_count; plane++) {
        const struct tp_attachment *attachment = check->group->residents[plane].attachment;
        if (tp_is_unbound(&check->heap, (uintptr_t)attachment->image))
            tp_report_unbound(user, (struct tp_sighting){0}, check->planes[plane].name.text);
    }
}

bool tp_check_begin_group(struct tp_check *check, struct tp_group *group)
{
    check->planes = tp_arena_alloc(&check->arena, group->plane_count * sizeof(*check->planes));
    struct tp_order *orders =
        tp_arena_alloc(&check->arena, (1 + count_barriers(group)) * sizeof(*orders));
    if (!marks_fit(group) || !check->planes || !orders ||
        !tp_watches_create(check, 1 + count_commands(group)))
        return false;
    check->group = group;
    check->has_races = false;
    for (uint32_t plane = 0; plane < group->plane_count; plane++)
        watch_plane(check, plane);

    watch_steps(check, group, orders);
    if (group->plan->tile_shading)
        tp_find_contests(check);
    tp_plan_races(check);
    for (uint32_t i = 1; i < check->watch_count; i++)
        watch_pixels(&check->watches[i]);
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
