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

/* Shared by consecutive draws with the same state and descriptor sets. */
struct tp_draw_setup {
    const struct tp_draw_state *state;
    tp_vertex_fn shade_vertices;
    struct tp_late_stages late_stages;
    tp_fragment_fn shade_fragments; /* NULL when nothing is rasterised */
    uint64_t vertex_slots;
    uint32_t vertex_B;
    uint32_t corner_count; /* of the primitives that are rasterised */

    struct tp_target_planes targets; /* only those that it uses */
    bool writes_depth;
    bool takes_pairs; /* see tp_shader_takes_pairs */
    /* 1 where less depth is nearer and -1 where more is, if leaving out a fragment that a later one
     * covers would change nothing. Otherwise zero. */
    float depth_order;
    bool is_occluder; /* such a draw whose fragments replace all that is behind them */
    uint32_t sample_count;
    uint32_t coverage_samples; /* 1 where a pixel's centre decides for all its samples */
    uint32_t layer_count;      /* that a vertex may choose from */
    bool selects_viewport;     /* otherwise only the first of each is set */
    struct tp_viewport_transform viewports[TP_MAX_VIEWPORTS];
    struct tp_window windows[TP_MAX_VIEWPORTS];
    uint32_t depth_bits; /* of a normalised depth format; zero for floats */
};

struct tp_ready_draw {
    struct tp_ready_draw *next;
    const struct tp_draw *draw;
    const struct tp_draw_setup *setup;
    struct tp_counters counters;
    struct tp_capture *capture;   /* optional */
    struct tp_observer *observer; /* set by the checker */
    /* It and all before it in its run have one `depth_order` and the same targets, and count
     * nothing. */
    bool uses_coarse_depth;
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
