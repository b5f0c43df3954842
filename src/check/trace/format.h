/* The layout of a trace file, for its writer and its readers. docs/trace-format.md is the promise:
 * within a version, numbers, parts and types of record may be appended, and nothing else changes.
 *
 * A record is a list of parts. Its first part is a struct of numbers from this file, and the
 * comment on that struct lists the others. A name is four parts: the texts of a struct
 * tp_command_name. */
#pragma once

#include <stdint.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "structs are copied to and from files");

#define TP_TRACE_MAGIC "TILEPIPE"
#define TP_TRACE_SUFFIX ".tptrace"

enum {
    TP_TRACE_VERSION = 1,
    /* The side of the squares that heat maps count in. Every tile is made of whole ones. */
    TP_TRACE_BLOCK_SIZE = 16,
};

struct tp_trace_file_header {
    char magic[8];
    uint32_t version;
};

struct tp_trace_record_header {
    uint32_t type, size_B;
    uint32_t payload_crc;
    /* Of the three above. It tells a damaged size from a file that ends early. */
    uint32_t header_crc;
};

enum tp_trace_record_type {
    TP_RECORD_START = 1,
    TP_RECORD_PASS,
    TP_RECORD_ATTACHMENT,
    TP_RECORD_FINDING,
    TP_RECORD_REPEATS,
    TP_RECORD_STOP,
    TP_RECORD_OUTPUT,
};

/* Then the driver's version, the program and the profile. */
struct tp_start_record {
    uint64_t first_frame, last_frame;
    uint64_t on_chip_B;
    uint64_t is_checked;
};

/* One run of merged subpasses. Then its name, why it did not merge, and the heat maps of primitives
 * and of fragments. The records of its attachments follow at once. */
struct tp_pass_record {
    uint64_t frame, queue;
    uint64_t command_number;
    uint64_t first_subpass, subpass_count, render_pass_subpass_count;
    uint64_t x, y, width, height, layer_count;
    uint64_t tile_width, tile_height, apron_width, apron_height;
    uint64_t has_tile_shading;
    uint64_t reserved_B;
    uint64_t draw_count, per_tile_draw_count, dispatch_count;
    uint64_t duration_ns;
    uint64_t attachment_count;
};

enum tp_attachment_flag {
    TP_ATTACHMENT_IS_WRITTEN = 1 << 0,
    TP_ATTACHMENT_IS_OVERDRAWN = 1 << 1,
    TP_ATTACHMENT_IS_RESOLVED = 1 << 2,
    TP_ATTACHMENT_IS_USED_EARLIER = 1 << 3, /* by subpasses of its render pass that did not merge */
    TP_ATTACHMENT_IS_USED_LATER = 1 << 4,
};

/* Then its role, its texels and its debug name. */
struct tp_attachment_record {
    uint64_t image;
    uint64_t format, aspect, sample_count, texel_B;
    uint64_t load_op, store_op;
    uint64_t loaded_B, stored_B, drawn_B;
    uint64_t flags;
};

/* A storage image or a buffer that the pass before it may write, as the pass left it. Then the name
 * of the first command that may, and its texels. A buffer is cut into rows of 32-bit words. */
struct tp_output_record {
    uint64_t place; /* among the descriptors that the pass writes through, recorded or not */
    uint64_t command_number, set, binding;
    uint64_t width, height, layer_count;
    uint64_t format, sample_count, texel_B;
    uint64_t buffer_B; /* zero for an image */
};

/* Then its kind, VUID, message and advice; the names of its pass and command; its instruction,
 * file, source line and module. */
struct tp_finding_record {
    uint64_t frame;
    uint64_t count;
    uint64_t is_error;
    uint64_t pass_number, subpass, command_number;
    uint64_t tile_x, tile_y, tile_width, tile_height;
    uint64_t has_pixel;
    int64_t x, y;
    uint64_t layer;
    uint64_t stage, word, line;
};

struct tp_repeats_record {
    uint64_t finding; /* its place among the file's findings, from 0 */
    uint64_t count;
};

enum tp_stop_reason {
    TP_STOP_CLOSED = 1,
    TP_STOP_LAST_FRAME,
    TP_STOP_SIZE_LIMIT,
    TP_STOP_OUT_OF_MEMORY,
};

/* No pass follows it. Findings may. */
struct tp_stop_record {
    uint64_t reason;
};

/* The blocks that `size` pixels from `start` touch. */
static inline uint64_t tp_trace_block_count(uint64_t start, uint64_t size)
{
    return size ? (start + size - 1) / TP_TRACE_BLOCK_SIZE - start / TP_TRACE_BLOCK_SIZE + 1 : 0;
}
