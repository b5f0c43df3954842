#include "queue/executor.h"

#include "tiler/tiler.h"
#include "util/arena.h"
#include "util/clock.h"
#include "util/patience.h"

#include <stdlib.h>

/* A query inside a render pass, whose work has only been collected so far. */
struct pending_query {
    const struct pending_query *next;
    const struct tp_command *command;
};

struct tp_executor {
    struct tp_gpu *gpu;
    struct tp_transfer_context transfer;
    struct tp_tiler *tiler;
    struct tp_heap_turn heap_turn;
    struct tp_trace_queue *trace; /* optional */
    struct tp_check *check;       /* optional */
    struct tp_deadline deadline;

    struct tp_buffer_descriptor tile_memory;
    bool condition_fails; /* secondary buffers inherit it */

    bool is_in_pass;
    const struct tp_command_name *pass_name; /* optional */
    const struct pending_query *pending_queries;
    struct tp_arena pass_arena;
};

struct tp_executor *tp_executor_create(struct tp_gpu *gpu)
{
    struct tp_executor *executor = calloc(1, sizeof(*executor));
    if (!executor)
        return NULL;
    executor->gpu = gpu;
    tp_deadline_init(&executor->deadline, tp_jit_settings(gpu->jit)->timeout_ms * 1000000);
    executor->heap_turn.heap = &gpu->heap;
    executor->transfer.jit = gpu->jit;
    executor->transfer.pool = tp_thread_pool_create(tp_jit_settings(gpu->jit)->thread_count);
    if (executor->transfer.pool)
        executor->tiler = tp_tiler_create(gpu->jit, executor->transfer.pool);
    executor->trace = gpu->trace ? tp_trace_queue_create(gpu->trace) : NULL;
    executor->check = gpu->checker ? tp_check_create(gpu->checker) : NULL;
    if (!executor->tiler || (gpu->trace && !executor->trace) ||
        (gpu->checker && !executor->check)) {
        tp_executor_destroy(executor);
        return NULL;
    }
    tp_tiler_set_check(executor->tiler, executor->check);
    return executor;
}

void tp_executor_destroy(struct tp_executor *executor)
{
    if (!executor)
        return;
    if (executor->tiler)
        tp_tiler_destroy(executor->tiler);
    tp_trace_queue_destroy(executor->trace);
    tp_check_destroy(executor->check);
    tp_thread_pool_destroy(executor->transfer.pool);
    tp_arena_release(&executor->pass_arena);
    tp_deadline_finish(&executor->deadline);
    free(executor);
}

static void complete_query(struct tp_executor *executor, const struct tp_command *command,
                           uint64_t now_ns)
{
    /* Under multiview the first query takes the result, and the others stay at zero. */
    const struct tp_query_scope *scope = &command->query_scope;
    if (scope->type == VK_QUERY_TYPE_TIMESTAMP)
        scope->queries.first->values[0] = now_ns;
    tp_queries_make_available(&executor->gpu->sync, scope->queries);
}

static void count_into(struct tp_executor *executor, const struct tp_query_scope *scope,
                       _Atomic uint64_t *values)
{
    struct tp_counters *counters = tp_tiler_counters(executor->tiler);
    if (scope->type == VK_QUERY_TYPE_OCCLUSION)
        counters->occlusion = values;
    else if (scope->type == VK_QUERY_TYPE_PIPELINE_STATISTICS)
        counters->statistics = values;
    else if (scope->type == VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT)
        counters->streams[scope->stream] = values;
    else if (scope->type == VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT)
        counters->generated[scope->stream] = values;
}

static VkResult end_query(struct tp_executor *executor, const struct tp_command *command)
{
    if (!executor->is_in_pass) {
        complete_query(executor, command, tp_now_ns());
        return VK_SUCCESS;
    }
    struct pending_query *pending = tp_arena_alloc(&executor->pass_arena, sizeof(*pending));
    if (!pending)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    *pending = (struct pending_query){executor->pending_queries, command};
    executor->pending_queries = pending;
    return VK_SUCCESS;
}

static void complete_pending_queries(struct tp_executor *executor)
{
    /* One time for all, so that no timestamp precedes an earlier one. */
    uint64_t now_ns = tp_now_ns();
    for (const struct pending_query *it = executor->pending_queries; it; it = it->next)
        complete_query(executor, it->command, now_ns);
    executor->pending_queries = NULL;
    tp_arena_reset(&executor->pass_arena);
}

static VkResult end_pass(struct tp_executor *executor)
{
    executor->is_in_pass = false;
    VkResult result = tp_tiler_end_pass(executor->tiler);
    if (result == VK_SUCCESS)
        complete_pending_queries(executor);
    return result;
}

static VkResult wait_for(struct tp_executor *executor, struct tp_sync_point point)
{
    struct tp_sync *sync = &executor->gpu->sync;
    VkResult result = tp_sync_wait(sync, point, 0);
    if (result != VK_TIMEOUT)
        return result;

    /* The host may set an event only after another queue, which needs the heap, is done. */
    if (!tp_heap_pause_turn(&executor->heap_turn))
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    result = tp_sync_stall(sync, point);
    tp_heap_resume_turn(&executor->heap_turn);
    return result;
}

static VkResult copy_queries(struct tp_executor *executor, const struct tp_query_copy *copy)
{
    for (uint32_t i = 0; copy->flags & VK_QUERY_RESULT_WAIT_BIT && i < copy->queries.count; i++) {
        VkResult result =
            wait_for(executor, (struct tp_sync_point){&copy->queries.first[i].available, 1});
        if (result != VK_SUCCESS)
            return result;
    }
    return tp_queries_copy(&executor->gpu->sync, copy);
}

static VkResult run_transfer(const struct tp_transfer_context *context,
                             const struct tp_command *command)
{
    switch (command->type) {
    case TP_COMMAND_COPY_BUFFER:
        tp_copy_buffer(context, command->buffer_copy.destination, command->buffer_copy.source,
                       command->buffer_copy.size_B);
        return VK_SUCCESS;
    case TP_COMMAND_FILL_BUFFER:
        tp_fill_buffer(context, command->fill.destination, command->fill.size_B,
                       command->fill.word);
        return VK_SUCCESS;
    case TP_COMMAND_COPY_BUFFER_TO_IMAGE:
        tp_copy_buffer_to_image(context, command->buffer_image_copy.buffer,
                                command->buffer_image_copy.image,
                                &command->buffer_image_copy.region);
        return VK_SUCCESS;
    case TP_COMMAND_COPY_IMAGE_TO_BUFFER:
        tp_copy_image_to_buffer(context, command->buffer_image_copy.image,
                                command->buffer_image_copy.buffer,
                                &command->buffer_image_copy.region);
        return VK_SUCCESS;
    case TP_COMMAND_COPY_IMAGE:
        tp_copy_image(context, command->image_copy.source, command->image_copy.destination,
                      &command->image_copy.region);
        return VK_SUCCESS;
    case TP_COMMAND_BLIT_IMAGE:
        return tp_blit_image(context, command->blit.source, command->blit.destination,
                             &command->blit.region, command->blit.filter);
    case TP_COMMAND_RESOLVE_IMAGE:
        return tp_resolve_image(context, command->resolve.source, command->resolve.destination,
                                &command->resolve.region);
    case TP_COMMAND_CLEAR_IMAGE:
        return tp_clear_image(context, command->image_clear.image, &command->image_clear.range,
                              &command->image_clear.value);
    default:
        return VK_SUCCESS;
    }
}

static VkResult run_outside_pass(struct tp_executor *executor, const struct tp_command *command)
{
    switch (command->type) {
    case TP_COMMAND_BEGIN_PASS:
        executor->is_in_pass = true;
        executor->pass_name = command->name;
        tp_tiler_begin_pass(executor->tiler, &command->plan, executor->tile_memory.size_B);
        return VK_SUCCESS;
    case TP_COMMAND_DISPATCH:

        return tp_tiler_dispatch(executor->tiler, &command->dispatch);
    default:
        return run_transfer(&executor->transfer, command);
    }
}

static VkResult run_traced(struct tp_executor *executor, const struct tp_command *command)
{
    uint64_t start_ns = tp_now_ns();
    VkResult result = run_outside_pass(executor, command);
    tp_trace_command(executor->trace, command, start_ns);
    return result;
}

static VkResult run_inside_pass(struct tp_executor *executor, const struct tp_command *command)
{
    struct tp_tiler *tiler = executor->tiler;
    switch (command->type) {
    case TP_COMMAND_DRAW:
        tp_tiler_add_draw(tiler, &command->draw);
        break;
    case TP_COMMAND_DISPATCH:
        tp_tiler_add_dispatch(tiler, &command->dispatch);
        break;
    case TP_COMMAND_CLEAR_ATTACHMENT:
        tp_tiler_add_clear(tiler, &command->clear);
        break;
    case TP_COMMAND_BARRIER:
        tp_tiler_add_barrier(tiler, command->barrier);
        break;
    case TP_COMMAND_BEGIN_PER_TILE:
    case TP_COMMAND_END_PER_TILE:
        tp_tiler_set_per_tile(tiler, command->type == TP_COMMAND_BEGIN_PER_TILE);
        break;
    case TP_COMMAND_BEGIN_CAPTURE:
    case TP_COMMAND_END_CAPTURE:
        tp_tiler_set_capture(tiler, command->type == TP_COMMAND_BEGIN_CAPTURE, &command->capture);
        break;
    case TP_COMMAND_NEXT_SUBPASS:
        tp_tiler_next_subpass(tiler);
        break;
    case TP_COMMAND_END_PASS:
        return end_pass(executor);
    default:
        break;
    }
    return VK_SUCCESS;
}

static bool is_conditional(enum tp_command_type type)
{
    return type == TP_COMMAND_DRAW || type == TP_COMMAND_DISPATCH ||
           type == TP_COMMAND_CLEAR_ATTACHMENT;
}

static VkResult run_list(struct tp_executor *executor, struct tp_command_list list);

static VkResult run_command(struct tp_executor *executor, const struct tp_command *command)
{
    struct tp_sync *sync = &executor->gpu->sync;
    if (sync->has_failed)
        return VK_ERROR_DEVICE_LOST;
    if (executor->condition_fails && is_conditional(command->type))
        return VK_SUCCESS;

    /* The binding cannot change inside a pass, so what its start discards covers all of it. */
    if (command->type <= TP_COMMAND_LAST_ACTION && !executor->is_in_pass) {
        tp_heap_prepare_action(&executor->heap_turn, executor->tile_memory.size_B);
        if (executor->check)
            tp_check_action(executor->check, command, executor->tile_memory);
    }

    switch (command->type) {
    case TP_COMMAND_RESET_QUERIES:
        tp_queries_reset(sync, command->queries);
        return VK_SUCCESS;
    case TP_COMMAND_BEGIN_QUERY:
        count_into(executor, &command->query_scope, command->query_scope.queries.first->values);
        return VK_SUCCESS;
    case TP_COMMAND_END_QUERY:
        count_into(executor, &command->query_scope, NULL);
        return end_query(executor, command);
    case TP_COMMAND_COPY_QUERIES:
        return copy_queries(executor, &command->query_copy);
    case TP_COMMAND_BIND_TILE_MEMORY:
        executor->tile_memory = command->tile_memory;
        return VK_SUCCESS;
    case TP_COMMAND_SET_CONDITION:
        executor->condition_fails = command->condition.value && (*command->condition.value != 0) ==
                                                                    command->condition.is_inverted;
        return VK_SUCCESS;
    case TP_COMMAND_WRITE_EVENT:
        tp_sync_write(sync, command->event.timeline, command->event.value);
        return VK_SUCCESS;
    case TP_COMMAND_WAIT_EVENT:
        return wait_for(executor, command->event);
    case TP_COMMAND_EXECUTE:
        return run_list(executor, command->secondary);
    default:
        return executor->is_in_pass ? run_inside_pass(executor, command)
               : executor->trace    ? run_traced(executor, command)
                                    : run_outside_pass(executor, command);
    }
}

static VkResult run_list(struct tp_executor *executor, struct tp_command_list list)
{
    /* Rule H5: each command buffer starts with no tile memory bound. */
    struct tp_buffer_descriptor callers_tile_memory = executor->tile_memory;
    executor->tile_memory = (struct tp_buffer_descriptor){0};
    VkResult result = VK_SUCCESS;
    for (const struct tp_command *it = list.first; it && result >= VK_SUCCESS; it = it->next) {
        if (executor->deadline.limit_ns)
            tp_deadline_reset(&executor->deadline,
                              executor->is_in_pass ? executor->pass_name : it->name);
        result = run_command(executor, it);
        if (executor->deadline.has_passed || tp_jit_has_failed(executor->gpu->jit))
            result = VK_ERROR_UNKNOWN;
    }
    executor->tile_memory = callers_tile_memory;
    return result;
}

void tp_executor_run(struct tp_executor *executor, const struct tp_command_list *lists,
                     uint32_t list_count, struct tp_trace_mark mark)
{
    if (executor->trace)
        tp_trace_begin_batch(executor->trace, mark);
    tp_tiler_counters(executor->tiler)->trace = executor->trace;
    if (executor->deadline.limit_ns)
        tp_tiler_counters(executor->tiler)->deadline = &executor->deadline;

    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; i < list_count && result >= VK_SUCCESS; i++)
        result = run_list(executor, lists[i]);

    /* A pass left suspended is invalid, but must not outlive the commands that it points to. */
    if (executor->is_in_pass && result >= VK_SUCCESS)
        result = end_pass(executor);
    *tp_tiler_counters(executor->tiler) = (struct tp_counters){0};
    tp_heap_end_turn(&executor->heap_turn);
    if (executor->trace)
        tp_trace_end_batch(executor->trace);
    if (executor->check)
        tp_check_end_batch(executor->check);

    if ((result >= VK_SUCCESS && !executor->deadline.has_passed) || executor->gpu->sync.has_failed)
        return;
    bool lacks_memory = result == VK_ERROR_OUT_OF_HOST_MEMORY ||
                        result == VK_ERROR_OUT_OF_DEVICE_MEMORY || tp_patience_has_ended();
    if (executor->deadline.has_passed)
        tp_deadline_report(&executor->deadline);
    else
        tp_log("the device is lost: a command %s (VkResult %d)",
               lacks_memory ? "ran out of memory" : "could not be compiled or run", result);
    tp_sync_lose_device(&executor->gpu->sync);
}
