/* Recording. A command takes a snapshot of the state that it needs, and commands share a snapshot
 * until that state changes: changing it means setting the snapshot's pointer to NULL. */
#pragma once

#include "icd/check/hooks.h"
#include "icd/cmd/names.h"
#include "icd/descriptor/set.h"
#include "icd/pipeline/pipeline.h"
#include "queue/command.h"

#include <sys/queue.h>

/* The descriptor sets of one bind point. */
struct tp_bound_sets {
    const uint8_t *memory[TP_MAX_SETS];
    const struct tp_buffer_descriptor *dynamic_buffers[TP_MAX_SETS]; /* optional */

    /* Both NULL before the first push: the latest pushed set, and the blank that it came from. */
    const struct tp_descriptor_set *pushed, *blank;
};

struct tp_bound_state {
    const struct tp_pipeline *graphics_pipeline, *compute_pipeline;
    struct tp_bound_sets graphics_sets, compute_sets;

    struct tp_draw_state draw;
    const struct tp_draw_state *draw_snapshot;

    struct tp_vertex_buffer vertex_buffers[TP_MAX_VERTEX_BINDINGS];
    const struct tp_vertex_buffer *vertex_snapshot;

    uint8_t push_constants[TP_MAX_PUSH_CONSTANTS_B];
    const uint8_t *push_snapshot;

    struct tp_buffer_descriptor indices;
    uint32_t index_B;

    struct tp_buffer_descriptor capture_buffers[TP_MAX_CAPTURE_BUFFERS];
};

struct tp_pass_state {
    const struct tp_subpass *subpass; /* NULL unless the pass began in this buffer */
    uint32_t view_mask;
    bool suspends;
    bool is_object; /* not dynamic rendering */
};

struct tp_command_buffer {
    struct tp_object object;
    LIST_ENTRY(tp_command_buffer) link;
    struct tp_device *device;
    VkCommandBufferLevel level;

    struct tp_arena arena;
    struct tp_command_list commands;
    struct tp_command *last;
    VkResult error; /* the first one */

    struct tp_bound_state bound;
    struct tp_pass_state pass;
    struct tp_naming naming;
    struct tp_recording recording; /* kept by the checker */
};

TP_DEFINE_HANDLE(tp_command_buffer, VkCommandBuffer)

/* Memory that lasts until the buffer is reset: zeroed, or a copy of `source` if there is one.
 * NULL when there is none, which also makes the recording fail. */
void *tp_cmd_alloc(struct tp_command_buffer *cmd, const void *source, size_t size_B);

/* Appends a command. `arguments` is the member of struct tp_command that goes with `type`. */
void tp_cmd_record(VkCommandBuffer handle, enum tp_command_type type, const void *arguments,
                   size_t size_B);

/* Maps colour attachments to output locations; without `info`, each to its own index. */
void tp_cmd_set_color_locations(VkCommandBuffer handle,
                                const VkRenderingAttachmentLocationInfoKHR *info);
