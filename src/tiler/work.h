/* Draws, dispatches and clears as they are recorded: self-contained, immutable, with addresses in
 * place of objects. What they point to stays valid until their render pass has ended. */
#pragma once

#include "check/name.h"
#include "jit/deadline.h"
#include "jit/fixed_function.h"
#include "jit/shader.h"

#include <stdatomic.h>

/* A graphics pipeline together with the dynamic state. Draws share one until something changes.
 * Pairs are indexed front, back. */
struct tp_draw_state {
    struct tp_shader *vertex_shader;
    struct tp_shader *control_shader, *evaluation_shader, *geometry_shader,
        *fragment_shader; /* optional */

    struct tp_vertex_attribute attributes[TP_MAX_VERTEX_ATTRIBUTES]; /* by location */
    VkPrimitiveTopology topology;
    bool primitive_restart;
    uint32_t patch_size;
    bool lower_left_domain;
    uint32_t rasterized_stream;

    VkViewport viewports[TP_MAX_VIEWPORTS];
    VkRect2D scissors[TP_MAX_VIEWPORTS];
    bool rasterizer_discard, depth_clamp, depth_clip, depth_bias;
    bool provokes_last, bresenham_lines;
    VkPolygonMode polygon_mode;
    VkCullModeFlags cull_mode;
    VkFrontFace front_face;
    float line_width;
    float depth_bias_constant, depth_bias_clamp, depth_bias_slope;

    uint32_t sample_count, sample_mask;
    bool sample_shading; /* enabled, with a minimum that asks for more than one invocation */
    bool alpha_to_coverage, alpha_to_one;

    bool depth_test, depth_write, depth_bounds_test, stencil_test;
    VkCompareOp depth_compare;
    float depth_bounds[2];
    struct tp_stencil_ops stencil_ops[2];
    struct tp_stencil_values stencil_values[2];

    /* These three are indexed by the subpass's colour attachments. */
    struct tp_blend blends[TP_MAX_COLOR_ATTACHMENTS];
    uint32_t color_locations[TP_MAX_COLOR_ATTACHMENTS]; /* or VK_ATTACHMENT_UNUSED */
    uint32_t disabled_colors;                           /* a bit for each */
    bool logic_op_enable;
    VkLogicOp logic_op;
    float blend_constants[4];
};

/* `count` records in memory, or fewer if `count_address` says so. Unused when `address` is NULL. */
struct tp_indirect {
    const uint8_t *address;
    const uint32_t *count_address; /* optional */
    uint32_t count, stride_B;
    /* Instead it is a transform feedback counter: of `count` bytes to ignore, then of vertices. */
    bool holds_byte_count;
};

struct tp_draw_range {
    uint32_t count, instance_count; /* vertices, or indices */
    uint32_t first, first_instance;
    int32_t vertex_offset;
    uint32_t draw_index;
};

struct tp_draw {
    const struct tp_draw_state *state;
    const struct tp_command_name *name; /* NULL unless the device is observed */
    struct tp_bindings bindings;
    const struct tp_vertex_buffer *vertex_buffers; /* covers every binding that attributes name */
    struct tp_buffer_descriptor indices;
    uint32_t index_B; /* 1, 2 or 4; zero for a draw without indices */
    struct tp_draw_range range;
    struct tp_indirect indirect; /* replaces `range` */
};

struct tp_dispatch {
    struct tp_shader *shader;
    struct tp_bindings bindings;
    uint32_t first_group[3], group_count[3];
    const VkDispatchIndirectCommand *indirect; /* optional; replaces `group_count` */
    bool covers_tile;                          /* vkCmdDispatchTileQCOM; replaces both */
    const struct tp_command_name *name;        /* NULL unless the device is observed */
};

/* One attachment and one rectangle of vkCmdClearAttachments. */
struct tp_clear {
    VkClearAttachment attachment;
    VkClearRect rect;
    const struct tp_command_name *name; /* NULL unless the device is observed */
};

/* The start or the end of transform feedback. */
struct tp_capture_control {
    struct tp_buffer_descriptor buffers[TP_MAX_CAPTURE_BUFFERS]; /* for the start */
    uint32_t *counters[TP_MAX_CAPTURE_BUFFERS];                  /* each optional */
};

/* In the order of VkQueryPipelineStatisticFlagBits. */
enum tp_statistic {
    TP_STATISTIC_INPUT_VERTICES,
    TP_STATISTIC_INPUT_PRIMITIVES,
    TP_STATISTIC_VERTEX_INVOCATIONS,
    TP_STATISTIC_GEOMETRY_INVOCATIONS,
    TP_STATISTIC_GEOMETRY_PRIMITIVES,
    TP_STATISTIC_CLIPPER_INPUTS,
    TP_STATISTIC_CLIPPER_OUTPUTS,
    TP_STATISTIC_FRAGMENT_INVOCATIONS,
    TP_STATISTIC_PATCHES,
    TP_STATISTIC_EVALUATION_INVOCATIONS,
    TP_STATISTIC_COMPUTE_INVOCATIONS,
    TP_STATISTIC_COUNT,
};

enum {
    TP_STREAM_WRITTEN,
    TP_STREAM_NEEDED,
    TP_STREAM_COUNTER_COUNT
};

/* The values of the active queries, each NULL without one. */
struct tp_counters {
    _Atomic uint64_t *occlusion, *statistics, *streams[TP_MAX_STREAMS], *generated[TP_MAX_STREAMS];
    struct tp_trace_queue *trace; /* counts everything, as a query would */
    struct tp_deadline *deadline; /* NULL without a timeout */
};

static inline void tp_count(const struct tp_counters *counters, enum tp_statistic statistic,
                            uint64_t amount)
{
    if (counters->statistics)
        atomic_fetch_add_explicit(&counters->statistics[statistic], amount, memory_order_relaxed);
}

static inline void tp_count_generated(const struct tp_counters *counters, uint32_t stream,
                                      uint64_t amount)
{
    if (counters->generated[stream])
        atomic_fetch_add_explicit(counters->generated[stream], amount, memory_order_relaxed);
}
