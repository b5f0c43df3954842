/* The life of a trace, and its frames. */
#include "check/trace/state.h"
#include "queue/command.h"
#include "util/clock.h"

#include <stdlib.h>

VkResult tp_trace_create(const struct tp_settings *settings, struct tp_findings *findings,
                         const char *driver_version, struct tp_trace **created)
{
    struct tp_trace *trace = calloc(1, sizeof(*trace));
    if (!trace)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    if (!tp_trace_output_open(&trace->output, settings, driver_version)) {
        free(trace);
        return VK_ERROR_INITIALIZATION_FAILED;
    }
    trace->settings = settings;
    tp_trace_subscribe(trace, findings);
    *created = trace;
    return VK_SUCCESS;
}

void tp_trace_destroy(struct tp_trace *trace)
{
    if (!trace)
        return;
    tp_trace_finish_findings(trace);
    tp_trace_output_close(&trace->output);
    free(trace);
}

static bool is_recorded(const struct tp_trace *trace, uint64_t frame)
{
    struct tp_frame_range range = trace->settings->traced_frames;
    return frame >= range.first && frame <= range.last && !trace->output.has_stopped;
}

void tp_trace_expect_presents(struct tp_trace *trace)
{
    trace->expects_presents = true;
}

void tp_trace_present(struct tp_trace *trace)
{
    uint64_t frame = trace->submit_frame_count + ++trace->present_count;
    if (is_recorded(trace, frame)) {
        tp_trace_output_event(&trace->output,
                              &(struct tp_trace_event){"present", "present", .frame = frame});
    }
}

struct tp_trace_mark tp_trace_mark_batch(struct tp_trace *trace, bool ends_submit)
{
    return (struct tp_trace_mark){trace->present_count, ends_submit && !trace->expects_presents};
}

struct tp_trace_queue *tp_trace_queue_create(struct tp_trace *trace)
{
    struct tp_trace_queue *queue = malloc(sizeof(*queue));
    if (queue)
        *queue = (struct tp_trace_queue){.trace = trace, .number = trace->queue_count++};
    return queue;
}

void tp_trace_queue_destroy(struct tp_trace_queue *queue)
{
    free(queue);
}

void tp_trace_begin_batch(struct tp_trace_queue *queue, struct tp_trace_mark mark)
{
    struct tp_trace *trace = queue->trace;
    trace->running_frame = queue->frame = 1 + trace->submit_frame_count + mark.present_count;
    queue->ends_frame = mark.ends_frame;
    queue->is_recording = is_recorded(trace, queue->frame);
    queue->start_ns = tp_now_ns();
    trace->recording_queue_count += queue->is_recording;
}

void tp_trace_end_batch(struct tp_trace_queue *queue)
{
    struct tp_trace *trace = queue->trace;
    if (queue->is_recording) {
        tp_trace_output_event(&trace->output,
                              &(struct tp_trace_event){"batch", "batch", .frame = queue->frame,
                                                       .start_ns = queue->start_ns});
    }
    trace->recording_queue_count -= queue->is_recording;
    trace->running_frame = 0;

    /* Uploads and readbacks join the next frame, or they would use up the range. */
    if (queue->ends_frame) {
        trace->submit_frame_count += queue->has_work;
        queue->has_work = false;
    }
    if (queue->frame > trace->settings->traced_frames.last && !trace->recording_queue_count)
        tp_trace_output_stop(&trace->output, TP_STOP_LAST_FRAME);
}

void tp_trace_command(struct tp_trace_queue *queue, const struct tp_command *command,
                      uint64_t start_ns)
{
    bool is_dispatch = command->type == TP_COMMAND_DISPATCH;
    bool is_transfer =
        command->type >= TP_COMMAND_COPY_BUFFER && command->type <= TP_COMMAND_CLEAR_IMAGE;
    queue->has_work |= is_dispatch || command->type == TP_COMMAND_BEGIN_PASS;
    if (!queue->is_recording || !(is_dispatch || is_transfer))
        return;

    const char *kind = is_dispatch ? "dispatch" : "transfer";
    tp_trace_output_event(&queue->trace->output,
                          &(struct tp_trace_event){kind, kind,
                                                   is_dispatch ? command->dispatch.name : NULL,
                                                   queue->frame, start_ns});
}
