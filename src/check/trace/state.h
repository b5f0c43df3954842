/* What the files of this folder share. */
#pragma once

#include "check/trace/output.h"
#include "check/trace/trace.h"

struct tp_trace {
    const struct tp_settings *settings;
    struct tp_trace_output output;

    atomic_bool expects_presents;
    _Atomic uint64_t present_count, submit_frame_count;
    _Atomic uint64_t running_frame; /* of the batch that began last; zero between batches */
    _Atomic uint32_t queue_count, recording_queue_count;

    /* Guarded by the mutex of the list of findings. */
    struct tp_subscriber subscriber;
    struct tp_bytes written_findings;
};

struct tp_trace_queue {
    struct tp_trace *trace;
    uint32_t number;

    /* Of the batch that is running */
    uint64_t frame, start_ns;
    bool is_recording, ends_frame;
    bool has_work; /* a pass or a dispatch, in the submit so far */
    struct tp_trace_pass *pass;
};

static inline uint64_t tp_trace_open_frame(const struct tp_trace *trace)
{
    return 1 + trace->submit_frame_count + trace->present_count;
}

/* findings.c */
void tp_trace_subscribe(struct tp_trace *trace, struct tp_findings *findings);
void tp_trace_finish_findings(struct tp_trace *trace);
