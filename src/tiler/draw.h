/* A draw made ready for one subpass: its code, and its state in the form that execution wants. */
#pragma once

#include "jit/stages.h"
#include "tiler/geometry/capture.h"

#define TP_NO_PLANE UINT32_MAX

/* Where a subpass's targets are on chip. */
struct tp_target_planes {
    uint32_t colors[TP_MAX_COLOR_ATTACHMENTS], depth, stencil;
};

/* For a draw whose vertices go on as records. All zeros for any other. */
struct tp_late_stages {
    tp_compute_fn control; /* this and the next two are optional */
    tp_vertex_fn evaluate, geometry;
    tp_vertex_fn finish;
    size_t control_scratch_B;
    struct tp_primitive_modes
        modes; /* both tessellation shaders', and the geometry shader's invocations */
    const struct tp_shader_info *last;
};

struct tp_window {
    struct tp_rect scissor; /* for filled polygons within the viewport too, in place of clipping */
    float depth_range[2];
};

/* Shared by consecutive draws with the same state and descriptor sets. What the rasteriser reads
 * comes first, and includes copies from `state`, so that many draws still fit in the cache. */
struct tp_draw_setup {
    const struct tp_draw_state *state;
    tp_fragment_fn shade_fragments; /* NULL when nothing is rasterised */
    uint64_t vertex_slots;
    uint32_t vertex_B;

    struct tp_target_planes targets; /* only those that it uses */
    bool writes_depth, has_depth_bias;
    bool takes_pairs; /* see tp_shader_takes_pairs */
    /* 1 where less depth is nearer and -1 where more is, if leaving out a fragment that a later one
     * covers would change nothing. Otherwise zero. */
    float depth_order;
    uint32_t depth_bits; /* of a normalised depth format; zero for floats */
    uint32_t sample_count, sample_mask;
    uint32_t coverage_samples; /* 1 where a pixel's centre decides for all its samples */
    float blend_constants[4], depth_bounds[2];
    struct tp_stencil_values stencil_values[2];
    bool selects_viewport; /* otherwise only the first window and viewport are set */
    struct tp_window windows[TP_MAX_VIEWPORTS];

    struct tp_viewport_transform viewports[TP_MAX_VIEWPORTS];
    tp_vertex_fn shade_vertices;
    struct tp_late_stages late_stages;
    uint32_t corner_count; /* of the primitives that are rasterised */
    uint32_t layer_count;  /* that a vertex may choose from */
    bool
        is_occluder; /* it has a `depth_order`, and its fragments replace all that is behind them */
};

struct tp_ready_draw {
    struct tp_ready_draw *next;
    const struct tp_draw *draw;
    const struct tp_draw_setup *setup;
    struct tp_observer *observer; /* set by the checker */
    /* It and all before it in its run have one `depth_order` and the same targets, and count
     * nothing. */
    bool uses_coarse_depth;
    struct tp_counters counters;
    struct tp_capture *capture; /* optional; the rasteriser reads nothing from here on */
};

struct tp_draw_environment {
    struct tp_resources resources;
    const struct tp_target_planes *targets;
    struct tp_shader *empty_shader;
    struct tp_rect render_area;
    uint32_t layer_count;
    bool has_apron, shader_resolve, counts_samples, captures, is_checked;
};

/* False when a shader cannot be compiled. */
bool tp_draw_setup_init(struct tp_draw_setup *setup, const struct tp_draw_state *state,
                        const struct tp_draw_environment *environment);

/* For a polygon whose depth changes by at most `slope` from one pixel to the next. */
float tp_depth_bias(const struct tp_draw_setup *setup, float slope, float largest_depth);
