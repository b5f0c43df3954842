/* Reads a trace file (docs/trace-format.md). What it gives has been checked: sizes are in range and
 * agree with each other, and texts are never NULL. */
#pragma once

#include "check/name.h"
#include "check/trace/format.h"
#include "support.h"
#include "util/arena.h"

/* Bytes of the file, without alignment. */
struct span {
    const uint8_t *data;
    size_t size_B;
};

struct attachment {
    struct tp_attachment_record record;
    const char *role, *name;
    const char *title;         /* both, for a person */
    struct span packed_texels; /* may be empty, unless it was stored */
};

struct output;

struct pass {
    struct tp_pass_record record;
    struct tp_command_name name;
    const char *split_reason;
    struct span primitives, fragments; /* 32 bits for each block */
    struct attachment *attachments;
    size_t attachment_count; /* fewer than the record says only where the file was cut */
    struct output *outputs;
    size_t output_count;
};

/* Its texels are described as the one attachment of a pass of its size, on its writer's grid. */
struct output {
    struct tp_output_record record;
    struct tp_command_name command;
    struct pass pass;
    struct attachment attachment;
};

struct finding {
    struct tp_finding_record record;
    const char *kind, *vuid, *message, *advice;
    struct tp_command_name pass, command;
    const char *instruction, *file, *source_line;
    struct span module;
    size_t earlier_pass_count;
};

struct trace {
    struct tp_start_record start;
    const char *driver_version, *program, *profile;
    struct pass *passes;
    size_t pass_count;
    struct finding *findings;
    size_t finding_count;
    uint64_t stop_reason; /* zero if the program ended first */
    bool is_cut;          /* its last record is incomplete */

    struct tp_arena arena;
    struct tp_bytes pass_storage, finding_storage;
};

/* `file` outlives the trace, which is released whatever the result. */
bool parse_trace(struct span file, struct trace *trace, struct tp_message *error);
void release_trace(struct trace *trace);

/* The bytes of one layer's one sample. */
size_t slice_size_B(const struct pass *pass, const struct attachment *attachment);
/* All slices, for the caller to free. NULL if they are damaged. */
uint8_t *unpack_texels(const struct pass *pass, const struct attachment *attachment);

uint32_t block_value(struct span heat_map, size_t index);
uint64_t tile_count(const struct pass *pass);

/* The pass that a finding happened in, or one of the same name, or NULL. */
const struct pass *pass_of_finding(const struct trace *trace, const struct finding *finding);
