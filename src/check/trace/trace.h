/* The trace (TILEPIPE_TRACE): an observer of one instance. These are all of its hooks. Callers hold
 * NULL while tracing is off, and test for it, so that it then costs no call. */
#pragma once

#include "check/finding.h"
#include "util/settings.h"

struct tp_command;
struct tp_draw_setup;
struct tp_group;
struct tp_packet;
struct tp_tile_region;

/* ---- The instance's. Thread-safe. ---- */

struct tp_trace;

/* Opens the files and subscribes to the findings. These and the settings outlive it, and no finding
 * is added once it is destroyed. */
VkResult tp_trace_create(const struct tp_settings *settings, struct tp_findings *findings,
                         const char *driver_version, struct tp_trace **created);
/* Accepts NULL. */
void tp_trace_destroy(struct tp_trace *trace);

/* From the first swapchain on, presents end frames, and submits no longer do. */
void tp_trace_expect_presents(struct tp_trace *trace);
void tp_trace_present(struct tp_trace *trace);

/* A batch's place among the frames. It is taken at the submit, so that it does not depend on when
 * the batch runs. */
struct tp_trace_mark {
    uint64_t present_count;
    bool ends_frame;
};

struct tp_trace_mark tp_trace_mark_batch(struct tp_trace *trace, bool ends_submit);

/* ---- A queue's, called on its thread. ---- */

struct tp_trace_queue;

/* NULL when out of memory. */
struct tp_trace_queue *tp_trace_queue_create(struct tp_trace *trace);
/* Accepts NULL. */
void tp_trace_queue_destroy(struct tp_trace_queue *queue);

void tp_trace_begin_batch(struct tp_trace_queue *queue, struct tp_trace_mark mark);
void tp_trace_end_batch(struct tp_trace_queue *queue);

/* After a command outside a render pass, or the one that begins it. */
void tp_trace_command(struct tp_trace_queue *queue, const struct tp_command *command,
                      uint64_t start_ns);

/* ---- A group's. Those between its beginning and its end are called by any worker. ---- */

struct tp_trace_pass;

/* NULL outside the range of frames. `last_subpass` is the group's. */
struct tp_trace_pass *tp_trace_begin_pass(struct tp_trace_queue *queue,
                                          const struct tp_group *group, uint32_t last_subpass,
                                          uint64_t reserved_B);
void tp_trace_end_pass(struct tp_trace_pass *pass);

void tp_trace_load(struct tp_trace_pass *pass, const struct tp_tile_region *region, uint32_t plane);
/* For every plane, when its region is finished. */
void tp_trace_store(struct tp_trace_pass *pass, const struct tp_tile_region *region, uint32_t plane,
                    bool is_stored);
void tp_trace_clear(struct tp_trace_pass *pass, const struct tp_tile_region *region,
                    uint32_t plane);
/* Does nothing unless the queue has begun a pass. */
void tp_trace_fragments(struct tp_trace_queue *queue, const struct tp_tile_region *region,
                        const struct tp_draw_setup *setup, const struct tp_packet *packets,
                        uint32_t packet_count);
void tp_trace_tile(struct tp_trace_pass *pass, const uint32_t offset[2], uint64_t start_ns);
