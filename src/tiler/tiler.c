/* Turns the commands of a render pass into the steps of its groups. */
#include "tiler/tiler.h"

#include "tiler/group.h"

#include <stdlib.h>
#include <string.h>

struct tp_tiler {
    struct tp_jit *jit;
    struct tp_team team;
    struct tp_spill spill;
    struct tp_shader *empty_shader;
    atomic_bool out_of_memory;
    bool failed;
    struct tp_counters counters;
    struct tp_check *check; /* optional */

    struct tp_pass_plan plan;
    uint64_t reserved_B;
    const struct tp_subpass *subpass;
    struct tp_target_planes targets;
    struct tp_group group;
    bool per_tile, has_barrier;
    struct tp_barrier_link *first_barrier, *last_barrier; /* since the last step */
    struct tp_capture *capture;
    const struct tp_ready_draw *last_draw; /* of this subpass */
};

struct tp_tiler *tp_tiler_create(struct tp_jit *jit, struct tp_thread_pool *pool)
{
    uint32_t size = tp_jit_settings(jit)->thread_count;
    struct tp_tiler *tiler = calloc(1, sizeof(*tiler));
    struct tp_worker *workers = aligned_alloc(alignof(struct tp_worker), size * sizeof(*workers));
    if (!tiler || !workers || tp_shader_create_empty(jit, &tiler->empty_shader) != VK_SUCCESS) {
        free(workers);
        free(tiler);
        return NULL;
    }
    memset(workers, 0, size * sizeof(*workers));
    tiler->jit = jit;
    tiler->team = (struct tp_team){pool, workers, size, 0, &tiler->out_of_memory, &tiler->spill};
    tp_spill_init(&tiler->spill, tp_jit_settings(jit)->bin_limit_B / 2);
    for (uint32_t i = 0; i < size; i++)
        workers[i].arenas[TP_LIFETIME_SPILLED].allocator = &tiler->spill.allocator;
    return tiler;
}

void tp_tiler_destroy(struct tp_tiler *tiler)
{
    if (!tiler)
        return;
    for (uint32_t i = 0; i < tiler->team.size; i++)
        tp_worker_release(&tiler->team.workers[i]);
    tp_spill_finish(&tiler->spill);
    tp_shader_destroy(tiler->empty_shader);
    free(tiler->team.workers);
    free(tiler);
}

void tp_tiler_set_check(struct tp_tiler *tiler, struct tp_check *check)
{
    tiler->check = check;
}

struct tp_counters *tp_tiler_counters(struct tp_tiler *tiler)
{
    return &tiler->counters;
}

static VkResult take_result(struct tp_tiler *tiler)
{
    VkResult result = tiler->out_of_memory ? VK_ERROR_OUT_OF_HOST_MEMORY
                      : tiler->failed      ? VK_ERROR_UNKNOWN
                                           : VK_SUCCESS;
    tiler->out_of_memory = tiler->failed = false;
    return result;
}

static void run_dispatch(struct tp_tiler *tiler, const struct tp_ready_dispatch *ready)
{
    struct tp_shader_context context = {.jit = tiler->jit};
    if (tiler->check)
        context.observer = tp_check_begin_dispatch(tiler->check, ready->dispatch);
    tp_dispatch_run(ready, &context, &tiler->team);
    if (tiler->check)
        tp_check_end_dispatch(tiler->check);
}

VkResult tp_tiler_dispatch(struct tp_tiler *tiler, const struct tp_dispatch *dispatch)
{
    struct tp_ready_dispatch ready;
    if (dispatch->covers_tile)
        tp_log("vkCmdDispatchTileQCOM outside a render pass has no tile to cover, and is skipped");
    else if (tp_dispatch_prepare(&ready, dispatch, &tiler->counters,
                                 &(struct tp_resources){.bindings = &dispatch->bindings},
                                 (VkExtent3D){0}))
        run_dispatch(tiler, &ready);
    else
        tiler->failed = true;
    return take_result(tiler);
}

/* NULL once anything has failed. */
static void *allocate(struct tp_tiler *tiler, size_t size_B)
{
    void *memory = tiler->failed ? NULL : tp_team_alloc(&tiler->team, TP_LIFETIME_GROUP, size_B);
    tiler->failed = !memory;
    return memory;
}

static void forget_barriers(struct tp_tiler *tiler)
{
    tiler->has_barrier = false;
    tiler->first_barrier = tiler->last_barrier = NULL;
}

static struct tp_step *add_step(struct tp_tiler *tiler, enum tp_step_kind kind)
{
    struct tp_group *group = &tiler->group;
    struct tp_step *step = allocate(tiler, sizeof(*step));
    if (!step)
        return NULL;
    *step = (struct tp_step){
        .kind = kind,
        .subpass = tiler->subpass,
        .view_mask = tiler->subpass->view_mask,
        .per_tile = kind == TP_STEP_DISPATCH || (kind == TP_STEP_DRAWS && tiler->per_tile),
        .has_apron = tiler->subpass->has_apron,
        .follows_barrier = tiler->has_barrier,
        .barriers = tiler->first_barrier,
    };
    forget_barriers(tiler);
    *(group->last_step ? &group->last_step->next : &group->first_step) = step;
    return group->last_step = step;
}

static uint32_t plane_of(const struct tp_tiler *tiler, uint32_t attachment)
{
    return attachment == VK_ATTACHMENT_UNUSED ? TP_NO_PLANE
                                              : tiler->group.attachment_planes[attachment];
}

static void note_write(struct tp_tiler *tiler, uint32_t plane)
{
    if (plane != TP_NO_PLANE)
        tiler->group.residents[plane].is_written = true;
}

static void begin_subpass(struct tp_tiler *tiler, uint32_t index)
{
    const struct tp_subpass *subpass = tiler->subpass = &tiler->plan.subpasses[index];
    tiler->per_tile = false;
    tiler->last_draw = NULL;
    tiler->capture = NULL;
    if (index && subpass->merges_with_previous) {
        tp_tiler_add_barrier(tiler, subpass->entry);
    } else {
        forget_barriers(tiler);
        tiler->failed = tiler->failed || !tp_group_init(&tiler->group, tiler->jit, &tiler->plan,
                                                        index, tiler->reserved_B, &tiler->team);
    }
    if (tiler->failed)
        return;

    for (uint32_t i = 0; i < TP_MAX_COLOR_ATTACHMENTS; i++)
        tiler->targets.colors[i] = plane_of(tiler, subpass->colors[i].attachment);
    tiler->targets.depth = plane_of(tiler, subpass->depth.attachment);
    tiler->targets.stencil = plane_of(tiler, subpass->stencil.attachment);
}

static void add_resolve(struct tp_tiler *tiler, const struct tp_target *target)
{
    if (target->attachment == VK_ATTACHMENT_UNUSED ||
        target->resolve_attachment == VK_ATTACHMENT_UNUSED || !target->resolve_mode)
        return;
    struct tp_step *step = add_step(tiler, TP_STEP_RESOLVE);
    if (!step)
        return;
    uint32_t from = plane_of(tiler, target->attachment);
    step->resolve = (struct tp_tile_resolve){
        from, plane_of(tiler, target->resolve_attachment), target->resolve_mode,
        tp_texel_codec_get(tiler->jit, tiler->group.planes[from].format)};
    tiler->failed |= !step->resolve.codec;
    note_write(tiler, step->resolve.to);
}

static void run_group(struct tp_tiler *tiler)
{
    struct tp_group *group = &tiler->group;
    if (tiler->counters.trace) {
        group->trace = tp_trace_begin_pass(tiler->counters.trace, group,
                                           (uint32_t)(tiler->subpass - tiler->plan.subpasses),
                                           tiler->reserved_B);
    }
    if (tiler->check && tp_check_begin_group(tiler->check, group))
        group->check = tiler->check;
    tp_group_run(group, &tiler->team);
    if (group->check)
        tp_check_end_group(group->check);
    if (group->trace)
        tp_trace_end_pass(group->trace);
}

static void end_subpass(struct tp_tiler *tiler, bool ends_group)
{
    for (uint32_t i = 0; i < TP_MAX_COLOR_ATTACHMENTS; i++)
        add_resolve(tiler, &tiler->subpass->colors[i]);
    add_resolve(tiler, &tiler->subpass->depth);
    add_resolve(tiler, &tiler->subpass->stencil);
    if (!ends_group)
        return;
    if (!tiler->failed)
        run_group(tiler);
    tp_team_reset(&tiler->team, TP_LIFETIME_GROUP);
}

void tp_tiler_begin_pass(struct tp_tiler *tiler, const struct tp_pass_plan *plan,
                         uint64_t reserved_B)
{
    tiler->plan = *plan;
    tiler->reserved_B = reserved_B;
    /* Loads and stores rely on these, whatever the application asked for. */
    struct tp_rect *area = &tiler->plan.render_area;
    *area = tp_rect_intersect(*area, (struct tp_rect){0, 0, TP_MAX_IMAGE_SIZE, TP_MAX_IMAGE_SIZE});
    for (uint32_t i = 0; i < plan->attachment_count; i++) {
        const struct tp_surface *surface = &plan->attachments[i].surface;
        if (surface->texels)
            *area = tp_rect_intersect(
                *area, (struct tp_rect){0, 0, (int32_t)surface->width, (int32_t)surface->height});
    }
    tiler->plan.apron.width = TP_MIN(plan->apron.width, (uint32_t)TP_MAX_APRON);
    tiler->plan.apron.height = TP_MIN(plan->apron.height, (uint32_t)TP_MAX_APRON);
    begin_subpass(tiler, 0);
}

void tp_tiler_next_subpass(struct tp_tiler *tiler)
{
    uint32_t next = (uint32_t)(tiler->subpass - tiler->plan.subpasses) + 1;
    if (next == tiler->plan.subpass_count)
        return;
    end_subpass(tiler, !tiler->plan.subpasses[next].merges_with_previous);
    begin_subpass(tiler, next);
}

VkResult tp_tiler_end_pass(struct tp_tiler *tiler)
{
    end_subpass(tiler, true);
    return take_result(tiler);
}

void tp_tiler_set_per_tile(struct tp_tiler *tiler, bool per_tile)
{
    tiler->per_tile = per_tile && tiler->plan.tile_shading;
}

void tp_tiler_set_capture(struct tp_tiler *tiler, bool is_active,
                          const struct tp_capture_control *control)
{
    struct tp_capture *state = is_active ? allocate(tiler, sizeof(*state)) : tiler->capture;
    struct tp_step *step =
        state ? add_step(tiler, is_active ? TP_STEP_BEGIN_CAPTURE : TP_STEP_END_CAPTURE) : NULL;
    if (!step)
        return;
    step->capture.state = state;
    step->capture.control = control;
    tiler->capture = is_active ? state : NULL;
    tiler->last_draw = NULL;
}

void tp_tiler_add_barrier(struct tp_tiler *tiler, struct tp_barrier barrier)
{
    struct tp_step *write_back =
        tiler->group.feeds_back && !tiler->has_barrier ? add_step(tiler, TP_STEP_WRITE_BACK) : NULL;
    if (write_back)
        write_back->view_mask = 0;
    tiler->has_barrier = true;
    struct tp_barrier_link *link = tiler->check ? allocate(tiler, sizeof(*link)) : NULL;
    if (!link)
        return;
    *link = (struct tp_barrier_link){.barrier = barrier};
    *(tiler->last_barrier ? &tiler->last_barrier->next : &tiler->first_barrier) = link;
    tiler->last_barrier = link;
}

static struct tp_resources resources_of(const struct tp_tiler *tiler,
                                        const struct tp_bindings *bindings)
{
    return (struct tp_resources){bindings, tiler->group.planes, tiler->group.plane_count};
}

static void note_shader(struct tp_tiler *tiler, const struct tp_shader *shader)
{
    if (!shader)
        return;
    tiler->group.writes_memory |= tp_shader_info(shader)->writes_memory;
    tiler->group.reads_tile |= tp_shader_info(shader)->reads_tile;
}

static const struct tp_draw_setup *set_up_draw(struct tp_tiler *tiler, const struct tp_draw *draw)
{
    bool counts_samples = tiler->counters.occlusion;
    const struct tp_ready_draw *last = tiler->last_draw;
    if (last && last->draw->state == draw->state &&
        (last->counters.occlusion != NULL) == counts_samples &&
        memcmp((const void *)last->draw->bindings.sets, (const void *)draw->bindings.sets,
               sizeof(draw->bindings.sets)) == 0)
        return last->setup;

    const struct tp_group *group = &tiler->group;
    struct tp_draw_environment environment = {
        .resources = resources_of(tiler, &draw->bindings),
        .targets = &tiler->targets,
        .empty_shader = tiler->empty_shader,
        .render_area = tiler->plan.render_area,
        .layer_count = group->is_multiview ? 1 : group->grid.tileSize.depth,
        .has_apron = group->grid.apronSize.width || group->grid.apronSize.height,
        .shader_resolve = tiler->subpass->shader_resolve,
        .counts_samples = counts_samples,
        .captures = tiler->capture,
        .is_checked = tiler->check,
    };
    struct tp_draw_setup *setup = allocate(tiler, sizeof(*setup));
    tiler->failed = !setup || !tp_draw_setup_init(setup, draw->state, &environment);
    if (tiler->failed)
        return NULL;

    for (uint32_t i = 0; i < TP_MAX_COLOR_ATTACHMENTS; i++)
        note_write(tiler, setup->targets.colors[i]);
    note_write(tiler, setup->writes_depth ? setup->targets.depth : TP_NO_PLANE);
    note_write(tiler, setup->targets.stencil);
    note_shader(tiler, draw->state->fragment_shader);
    return setup;
}

static bool uses_coarse_depth(const struct tp_tiler *tiler, const struct tp_ready_draw *ready,
                              const struct tp_ready_draw *previous)
{
    const struct tp_draw_setup *setup = ready->setup;
    if (setup->depth_order == 0 || ready->counters.occlusion || ready->counters.statistics ||
        ready->counters.trace || tp_jit_settings(tiler->jit)->debug & TP_DEBUG_NO_COARSE)
        return false;
    return !previous ||
           (previous->uses_coarse_depth && previous->setup->depth_order == setup->depth_order &&
            previous->setup->sample_count == setup->sample_count &&
            memcmp(&previous->setup->targets, &setup->targets, sizeof(setup->targets)) == 0);
}

void tp_tiler_add_draw(struct tp_tiler *tiler, const struct tp_draw *draw)
{
    struct tp_ready_draw *ready = allocate(tiler, sizeof(*ready));
    if (!ready)
        return;
    *ready = (struct tp_ready_draw){.draw = draw,
                                    .setup = set_up_draw(tiler, draw),
                                    .counters = tiler->counters,
                                    .capture = tiler->per_tile ? NULL : tiler->capture};
    const struct tp_shader *shaders[] = {draw->state->vertex_shader, draw->state->control_shader,
                                         draw->state->evaluation_shader,
                                         draw->state->geometry_shader};
    for (size_t i = 0; i < TP_ARRAY_SIZE(shaders) && tiler->per_tile; i++)
        note_shader(tiler, shaders[i]);

    struct tp_step *step = tiler->group.last_step;
    if (!step || step->kind != TP_STEP_DRAWS || step->per_tile != tiler->per_tile ||
        tiler->has_barrier)
        step = add_step(tiler, TP_STEP_DRAWS);
    if (tiler->failed || !step)
        return;
    ready->uses_coarse_depth = uses_coarse_depth(tiler, ready, step->draws.last);
    *(step->draws.last ? &step->draws.last->next : &step->draws.first) = ready;
    tiler->last_draw = step->draws.last = ready;
}

void tp_tiler_add_dispatch(struct tp_tiler *tiler, const struct tp_dispatch *dispatch)
{
    if (!tiler->per_tile) {
        tp_log("a dispatch in a render pass, but in no per-tile block of a tile shading pass, is "
               "skipped");
        return;
    }
    struct tp_step *step = add_step(tiler, TP_STEP_DISPATCH);
    if (!step)
        return;
    struct tp_resources resources = resources_of(tiler, &dispatch->bindings);
    tiler->failed = !tp_dispatch_prepare(&step->dispatch, dispatch, &tiler->counters, &resources,
                                         tiler->group.grid.tileSize);
    note_shader(tiler, dispatch->shader);
    for (uint32_t plane = 0; plane < tiler->group.plane_count; plane++) {
        if (tp_shader_info(dispatch->shader)->reads_tile &&
            tiler->group.planes[plane].aspect == VK_IMAGE_ASPECT_COLOR_BIT)
            note_write(tiler, plane);
    }
}

static void add_plane_clear(struct tp_tiler *tiler, uint32_t plane, VkClearColorValue value,
                            const struct tp_clear *clear)
{
    const VkClearRect *where = &clear->rect;
    struct tp_step *step = plane == TP_NO_PLANE ? NULL : add_step(tiler, TP_STEP_CLEAR);
    if (!step)
        return;
    step->clear.plane = plane;
    step->clear.name = clear->name;
    step->clear.rect = tp_rect_from_vk(where->rect);
    step->clear.first_layer = where->baseArrayLayer;
    step->clear.layer_count = where->layerCount;
    tiler->failed = !tp_group_pack(&tiler->group, plane, &value, step->clear.texel);
    note_write(tiler, plane);
}

void tp_tiler_add_clear(struct tp_tiler *tiler, const struct tp_clear *clear)
{
    const VkClearAttachment *what = &clear->attachment;
    const VkClearDepthStencilValue *value = &what->clearValue.depthStencil;
    if (what->aspectMask & VK_IMAGE_ASPECT_COLOR_BIT &&
        what->colorAttachment < TP_MAX_COLOR_ATTACHMENTS)
        add_plane_clear(tiler, tiler->targets.colors[what->colorAttachment], what->clearValue.color,
                        clear);
    if (what->aspectMask & VK_IMAGE_ASPECT_DEPTH_BIT)
        add_plane_clear(tiler, tiler->targets.depth, (VkClearColorValue){.float32 = {value->depth}},
                        clear);
    if (what->aspectMask & VK_IMAGE_ASPECT_STENCIL_BIT)
        add_plane_clear(tiler, tiler->targets.stencil,
                        (VkClearColorValue){.uint32 = {value->stencil}}, clear);
}
