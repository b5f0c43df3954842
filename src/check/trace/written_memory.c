/* Records the storage images and buffers that a group's shaders write, as far as their descriptors
 * are known before they run. */
#include "check/trace/pass.h"

#include "jit/descriptor_state.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_OUTPUTS = 64,
    SHORTEST_ROW_WORDS = 256,
};

struct collector {
    const struct tp_trace_pass *pass;
    struct tp_records *records;
    const void *starts[MAX_OUTPUTS]; /* of those that are recorded */
    uint32_t count, place;
};

struct output {
    struct tp_output_record numbers;
    const struct tp_command_name *command;
    const uint8_t *start;
    size_t row_B, slice_B; /* in memory */
};

static bool is_first_sight(struct collector *collector, const void *start)
{
    for (uint32_t i = 0; i < collector->count; i++) {
        if (collector->starts[i] == start)
            return false;
    }
    if (!start || collector->count == MAX_OUTPUTS)
        return false;
    collector->starts[collector->count++] = start;
    return true;
}

static void add_output(struct collector *collector, const struct output *output)
{
    const struct tp_output_record *numbers = &output->numbers;
    size_t row_B = numbers->width * numbers->texel_B;
    size_t row_count = numbers->height * numbers->layer_count * numbers->sample_count;
    if (!row_B || !row_count || !is_first_sight(collector, output->start))
        return;
    uint8_t *texels = calloc(row_count, row_B);
    if (!texels) {
        collector->records->bytes.has_failed = true;
        return;
    }
    memcpy(texels, output->start, numbers->buffer_B);
    for (size_t row = 0; row < row_count && !numbers->buffer_B; row++) {
        memcpy(texels + row * row_B,
               output->start + row / numbers->height * output->slice_B +
                   row % numbers->height * output->row_B,
               row_B);
    }
    tp_record_begin(collector->records, TP_RECORD_OUTPUT, numbers, sizeof(*numbers));
    tp_record_add_name(collector->records, output->command);
    tp_record_add_compressed(collector->records, texels, row_count * row_B);
    tp_record_end(collector->records);
    free(texels);
}

static bool wants_all(const struct collector *collector)
{
    return collector->pass->queue->trace->settings->traced_outputs == TP_TRACE_ALL_OUTPUTS;
}

static void add_buffer(struct collector *collector, struct output output,
                       struct tp_buffer_descriptor buffer)
{
    const uint64_t most_words = (uint64_t)TP_MAX_IMAGE_SIZE * TP_MAX_IMAGE_SIZE;
    struct tp_output_record *numbers = &output.numbers;
    numbers->buffer_B = TP_MIN(buffer.size_B, 4 * most_words);
    uint64_t words = tp_div_round_up(numbers->buffer_B, 4);
    numbers->width =
        TP_MAX(tp_div_round_up(words, TP_MAX_IMAGE_SIZE), (uint64_t)SHORTEST_ROW_WORDS);
    numbers->height = tp_div_round_up(words, numbers->width);
    numbers->layer_count = numbers->sample_count = 1;
    numbers->format = VK_FORMAT_R32_UINT;
    numbers->texel_B = 4;
    output.start = buffer.address;
    if (wants_all(collector))
        add_output(collector, &output);
}

static void add_image(struct collector *collector, struct output output,
                      const struct tp_view_descriptor *view)
{
    const struct tp_group *group = collector->pass->group;
    if (!view->state || tp_tile_find_plane(group->planes, group->plane_count, view, false) >= 0)
        return;
    const struct tp_format *format =
        tp_format_at(((union tp_view_state){.word = view->state}).format);
    if (!view->levels->row_B) { /* a texel buffer */
        add_buffer(
            collector, output,
            (struct tp_buffer_descriptor){view->memory, (uint64_t)view->width * format->block_B});
        return;
    }

    struct tp_rect area = collector->pass->area;
    bool is_picture =
        (int32_t)view->width >= area.x1 - area.x0 && (int32_t)view->height >= area.y1 - area.y0;
    if (format->compression || format->ycbcr || !(is_picture || wants_all(collector)))
        return;
    struct tp_output_record *numbers = &output.numbers;
    numbers->width = view->width;
    numbers->height = view->height;
    numbers->layer_count = TP_MIN(TP_MAX(view->depth, view->layer_count), (uint32_t)TP_MAX_LAYERS);
    numbers->format = format->vk;
    numbers->sample_count = view->sample_count;
    numbers->texel_B = format->block_B;
    output.row_B = view->levels->row_B;
    output.slice_B = view->levels->slice_B;
    output.start = view->memory + view->levels->offset_B +
                   (size_t)view->first_layer * view->sample_count * output.slice_B;
    add_output(collector, &output);
}

static void add_shader(struct collector *collector, const struct tp_shader *shader,
                       const struct tp_bindings *bindings, const struct tp_command_name *command)
{
    const struct tp_reach *reach = shader ? &tp_shader_info(shader)->reach : NULL;
    for (uint32_t i = 0; reach && i < reach->use_count; i++) {
        const struct tp_descriptor_use *use = &reach->uses[i];
        const uint8_t *table = use->kind == TP_BINDING_DYNAMIC_BUFFER
                                   ? (const uint8_t *)bindings->dynamic_buffers[use->address.set]
                                   : bindings->sets[use->address.set];
        if (!table || !(use->writes || use->changes_texels) || use->is_partially_bound)
            continue;
        const void *descriptor = table + use->address.offset_B;
        const struct output output = {
            .numbers = {.place = collector->place++,
                        .command_number = command ? command->number : 0,
                        .set = use->address.set,
                        .binding = use->binding},
            .command = command,
        };
        if (use->kind == TP_BINDING_IMAGE)
            add_image(collector, output, descriptor);
        else
            add_buffer(collector, output, *(const struct tp_buffer_descriptor *)descriptor);
    }
}

static void add_draw(struct collector *collector, const struct tp_draw *draw)
{
    const struct tp_draw_state *state = draw->state;
    const struct tp_shader *shaders[] = {state->vertex_shader, state->control_shader,
                                         state->evaluation_shader, state->geometry_shader,
                                         state->rasterizer_discard ? NULL : state->fragment_shader};
    for (size_t i = 0; i < TP_ARRAY_SIZE(shaders); i++)
        add_shader(collector, shaders[i], &draw->bindings, draw->name);
}

void tp_trace_describe_outputs(const struct tp_trace_pass *pass, struct tp_records *records)
{
    struct collector collector = {.pass = pass, .records = records};
    for (const struct tp_step *step = pass->group->first_step; step; step = step->next) {
        if (step->kind == TP_STEP_DISPATCH) {
            const struct tp_dispatch *dispatch = step->dispatch.dispatch;
            add_shader(&collector, dispatch->shader, &dispatch->bindings, dispatch->name);
        } else if (step->kind == TP_STEP_DRAWS) {
            for (const struct tp_ready_draw *ready = step->draws.first; ready; ready = ready->next)
                add_draw(&collector, ready->draw);
        }
    }
}
