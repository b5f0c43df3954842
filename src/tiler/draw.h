/* A draw made ready for one subpass: its code, and its state in the form that execution wants. */
#pragma once

#include "jit/stages.h"
#include "tiler/work.h"

#include <stdatomic.h>

#define TP_NO_PLANE UINT32_MAX

/* Where a subpass's targets are on chip. */
struct tp_target_planes {
    uint32_t colors[TP_MAX_COLOR_ATTACHMENTS], depth, stencil;
};

/* Shared by consecutive draws with the same state and descriptor sets. */
struct tp_draw_setup {
    const struct tp_draw_state *state;
    tp_vertex_fn shade_vertices;
    tp_fragment_fn shade_fragments; /* NULL when nothing is rasterised */
    uint64_t vertex_slots;
    uint32_t vertex_B;

    struct tp_target_planes targets; /* only those that it uses */
    bool writes_depth;
    uint32_t sample_count;
    uint32_t layer_count;   /* that a vertex may choose from */
    struct tp_rect scissor; /* for filled polygons within the viewport too, in place of clipping */
    float viewport_scale[3], viewport_offset[3];
    float depth_range[2];
    uint32_t depth_bits; /* of a normalised depth format; zero for floats */
};

struct tp_ready_draw {
    struct tp_ready_draw *next;
    const struct tp_draw *draw;
    const struct tp_draw_setup *setup;
    _Atomic uint64_t *occlusion;
};

struct tp_draw_environment {
    struct tp_resources resources;
    const struct tp_target_planes *targets;
    struct tp_shader *empty_shader;
    struct tp_rect render_area;
    uint32_t layer_count;
    bool has_apron, shader_resolve, counts_samples;
};

/* False when a shader cannot be compiled. */
bool tp_draw_setup_init(struct tp_draw_setup *setup, const struct tp_draw_state *state,
                        const struct tp_draw_environment *environment);

/* For a polygon whose depth changes by at most `slope` from one pixel to the next. */
float tp_depth_bias(const struct tp_draw_setup *setup, float slope, float largest_depth);
