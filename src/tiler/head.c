#include "tiler/head.h"

#include "jit/descriptor_state.h"

enum {
    MAX_WRITTEN_SPANS = 16
};

struct span {
    uintptr_t start, end;
};

static const struct span everywhere = {0, UINTPTR_MAX};

/* What a group's shaders write as its tiles run. */
struct written {
    struct span spans[MAX_WRITTEN_SPANS];
    uint32_t count;
};

static const struct tp_ready_draw *draws_of(const struct tp_step *step)
{
    return step->kind == TP_STEP_DRAWS ? step->draws.first : NULL;
}

static const struct tp_shader *fragment_shader_of(const struct tp_ready_draw *ready)
{
    return ready->setup->shade_fragments ? ready->draw->state->fragment_shader : NULL;
}

static struct span span_of_view(const struct tp_view_descriptor *view)
{
    union tp_view_state state = {.word = view->state};
    if (!state.format)
        return (struct span){0};
    const struct tp_format *format = tp_format_at(state.format);
    if (format->ycbcr)
        return everywhere;

    const struct tp_level_layout *last = &view->levels[view->level_count - 1];
    uint64_t slices =
        TP_MAX((uint64_t)(view->first_layer + view->layer_count) * view->sample_count, view->depth);
    /* A texel buffer has no slices. */
    uint64_t size_B =
        last->slice_B ? slices * last->slice_B : (uint64_t)view->width * format->block_B;
    return (struct span){(uintptr_t)view->memory + view->levels->offset_B,
                         (uintptr_t)view->memory + last->offset_B + size_B};
}

static struct span span_of(const struct tp_descriptor_use *use, const struct tp_bindings *bindings)
{
    const uint8_t *table = use->kind == TP_BINDING_DYNAMIC_BUFFER
                               ? (const uint8_t *)bindings->dynamic_buffers[use->address.set]
                               : bindings->sets[use->address.set];
    const void *descriptor = table + use->address.offset_B;
    if (use->kind == TP_BINDING_IMAGE)
        return span_of_view(&((const struct tp_image_descriptor *)descriptor)->view);
    const struct tp_buffer_descriptor *buffer = descriptor;
    return (struct span){(uintptr_t)buffer->address, (uintptr_t)buffer->address + buffer->size_B};
}

static void add_span(struct written *written, struct span span)
{
    for (const struct span *known = written->spans; known < written->spans + written->count;
         known++) {
        if (known->start <= span.start && span.end <= known->end)
            return;
    }
    if (written->count < MAX_WRITTEN_SPANS)
        written->spans[written->count++] = span;
    else
        written->spans[0] = everywhere;
}

static void add_writes(struct written *written, const struct tp_shader *shader,
                       const struct tp_bindings *bindings)
{
    if (!shader)
        return;
    const struct tp_reach *reach = &tp_shader_info(shader)->reach;
    if (reach->writes_anywhere)
        add_span(written, everywhere);
    for (uint32_t i = 0; i < reach->use_count; i++) {
        if (reach->uses[i].writes)
            add_span(written, span_of(&reach->uses[i], bindings));
    }
}

static void add_step_writes(struct written *written, const struct tp_step *step)
{
    if (step->kind == TP_STEP_DISPATCH)
        add_writes(written, step->dispatch.dispatch->shader, &step->dispatch.dispatch->bindings);
    for (const struct tp_ready_draw *ready = draws_of(step); ready; ready = ready->next) {
        const struct tp_draw_state *state = ready->draw->state;
        const struct tp_shader *shaders[] = {fragment_shader_of(ready), state->vertex_shader,
                                             state->control_shader, state->evaluation_shader,
                                             state->geometry_shader};
        for (size_t i = 0; i < (step->per_tile ? TP_ARRAY_SIZE(shaders) : 1); i++)
            add_writes(written, shaders[i], &ready->draw->bindings);
    }
}

static bool is_written(const struct written *written, struct span span)
{
    for (uint32_t i = 0; i < written->count; i++) {
        if (written->spans[i].start < span.end && span.start < written->spans[i].end)
            return true;
    }
    return false;
}

/* What it writes is among `written` too. */
static bool touches_written(const struct tp_reach *reach, const struct tp_bindings *bindings,
                            const struct written *written)
{
    bool touches =
        (reach->reads_anywhere || reach->writes_anywhere) && is_written(written, everywhere);
    for (uint32_t i = 0; i < reach->use_count; i++)
        touches |= is_written(written, span_of(&reach->uses[i], bindings));
    return touches;
}

static bool ends_head(const struct tp_step *step)
{
    return !step || step->follows_barrier || step->per_tile;
}

struct tp_head tp_head_of(const struct tp_group *group)
{
    struct written written = {0};
    for (const struct tp_step *step = group->first_step; step; step = step->next)
        add_step_writes(&written, step);

    struct tp_head head = {.end = group->first_step, .is_independent = true};
    for (; !ends_head(head.end); head.end = head.end->next) {
        for (const struct tp_ready_draw *ready = draws_of(head.end); ready; ready = ready->next) {
            const struct tp_shader *shader = fragment_shader_of(ready);
            if (!shader)
                continue;
            head.reads_tile |= tp_shader_info(shader)->reads_tile;
            head.is_independent &=
                !touches_written(&tp_shader_info(shader)->reach, &ready->draw->bindings, &written);
        }
    }
    return head;
}
