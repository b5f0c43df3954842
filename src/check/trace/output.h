/* The two files of a trace, and the limit on their size. Thread-safe.
 *
 * Nothing is buffered, so a crash loses only what was being written. */
#pragma once

#include "check/trace/record.h"
#include "util/settings.h"

#include <pthread.h>
#include <stdatomic.h>

struct tp_trace_output {
    pthread_mutex_t mutex;
    int records, timeline; /* descriptors; -1 once nothing more can be written */
    uint64_t room_B;
    uint64_t start_ns;
    atomic_bool has_stopped;
};

/* Makes new files in the trace folder. False, with a message, if it cannot. */
bool tp_trace_output_open(struct tp_trace_output *output, const struct tp_settings *settings,
                          const char *driver_version);
void tp_trace_output_close(struct tp_trace_output *output);

/* Ends the passes and the timeline. Only the first reason counts. */
void tp_trace_output_stop(struct tp_trace_output *output, enum tp_stop_reason reason);

/* These two write all the records or none, and release them. Findings are rare and matter most, so
 * they go on after a stop, while there is room. */
void tp_trace_output_pass(struct tp_trace_output *output, struct tp_records *records);
bool tp_trace_output_finding(struct tp_trace_output *output, struct tp_records *records);

/* Something that the calling thread did from `start_ns` until now; at zero, an instant. */
struct tp_trace_event {
    const char *category, *title;
    const struct tp_command_name *name; /* optional; a debug name replaces the title */
    uint64_t frame;
    uint64_t start_ns;
};

void tp_trace_output_event(struct tp_trace_output *output, const struct tp_trace_event *event);
