/* What is gathered while a group runs. Workers never share a block of one layer, so only the sums
 * are atomic. */
#pragma once

#include "check/trace/state.h"
#include "tiler/group.h"

struct tp_traced_plane {
    struct tp_surface picture; /* from pixel (0, 0), like the attachment itself */
    /* Only where a load might be wasted: for each layer and pixel of the picture, the samples
     * that were replaced without regard to what they held. */
    uint8_t *replaced;
    _Atomic uint64_t loaded_B, stored_B, drawn_B;
};

struct tp_traced_block {
    uint64_t fragment_count, primitive_count;
    uint64_t last_primitive;
};

struct tp_trace_pass {
    struct tp_trace_queue *queue;
    const struct tp_group *group;
    struct tp_rect area;
    uint32_t first_subpass, end_subpass;
    uint64_t reserved_B, start_ns;

    struct tp_traced_block *blocks; /* those that the area touches, layer after layer */
    uint32_t block_columns, block_rows;
    _Atomic uint64_t primitive_serial;

    struct tp_traced_plane planes[];
};

/* pass_records.c */
void tp_trace_describe_pass(const struct tp_trace_pass *pass, struct tp_records *records);

/* written_memory.c */
void tp_trace_describe_outputs(const struct tp_trace_pass *pass, struct tp_records *records);
