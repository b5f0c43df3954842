/* Builds records in memory, so that they reach the file whole. */
#pragma once

#include "check/name.h"
#include "check/trace/format.h"
#include "util/bytes.h"

/* All zeros is none. */
struct tp_records {
    struct tp_bytes bytes;
    size_t open_B; /* where the last record starts */
};

void tp_record_begin(struct tp_records *records, enum tp_trace_record_type type,
                     const void *numbers, size_t size_B);
void tp_record_add_part(struct tp_records *records, const void *data, size_t size_B);
void tp_record_add_compressed(struct tp_records *records, const uint8_t *data, size_t size_B);
/* These two accept NULL. */
void tp_record_add_text(struct tp_records *records, const char *text);
void tp_record_add_name(struct tp_records *records, const struct tp_command_name *name);
void tp_record_end(struct tp_records *records);
