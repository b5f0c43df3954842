/* How to get a shader's machine code, and how to call it.
 *
 * A key holds the state that is compiled in. Keys are compared as bytes, so clear them first. */
#pragma once

#include "jit/fixed_function.h"
#include "jit/module_facts.h"
#include "jit/shader.h"
#include "jit/slots.h"

#include <stdalign.h>

enum tp_domain {
    TP_DOMAIN_TRIANGLES = 1,
    TP_DOMAIN_QUADS,
    TP_DOMAIN_ISOLINES
};
enum tp_spacing {
    TP_SPACING_EQUAL = 1,
    TP_SPACING_FRACTIONAL_EVEN,
    TP_SPACING_FRACTIONAL_ODD
};

/* What a tessellation or geometry shader declares; zero where it declares nothing. */
struct tp_primitive_modes {
    enum tp_domain domain;
    enum tp_spacing spacing;
    bool clockwise, point_mode;
    uint32_t output_vertices, output_corners, invocations;
};

/* One component that transform feedback writes. */
struct tp_captured_word {
    uint8_t slot, component, buffer;
    uint32_t offset_B;
};

struct tp_capture_layout {
    const struct tp_captured_word *words;
    uint32_t word_count;
    uint32_t strides_B[TP_MAX_CAPTURE_BUFFERS]; /* zero for a buffer that gets nothing */
    uint32_t streams[TP_MAX_CAPTURE_BUFFERS];
};

struct tp_descriptor_address {
    uint32_t set, offset_B;
};

struct tp_descriptor_use {
    struct tp_descriptor_address address;
    enum tp_binding_kind kind;
    bool writes;
    bool changes_texels; /* on chip too, and by atomics too */
    bool is_partially_bound;
    uint32_t binding;
};

enum {
    TP_MAX_DESCRIPTOR_USES = 16
};

/* The memory that a shader can touch. Through a device address, or a descriptor that is chosen as
 * it runs, that is any. */
struct tp_reach {
    struct tp_descriptor_use uses[TP_MAX_DESCRIPTOR_USES];
    uint32_t use_count;
    bool reads_anywhere, writes_anywhere;
    bool changes_any_texels;
};

struct tp_shader_info {
    uint64_t input_slots, output_slots; /* not counting what is reached in records */
    struct tp_primitive_modes primitives;
    struct tp_capture_layout capture;
    uint32_t sets;                 /* those that it reads */
    uint32_t local_size[3];        /* zeros when it declares none */
    uint32_t tile_shading_rate[3]; /* likewise */
    bool writes_memory;            /* anything but its outputs, shared memory and the tile */
    struct tp_reach reach;
    bool reads_tile;
    bool changes_coverage;         /* discards, or writes the sample mask */
    struct tp_module_facts module; /* all zeros without the checker */
};

/* Image code is specialised for what these hold. */
struct tp_resources {
    const struct tp_bindings *bindings;
    const struct tp_tile_plane *planes;
    uint32_t plane_count;
};

const struct tp_shader_info *tp_shader_info(const struct tp_shader *shader);

/* A shader of any stage that does nothing. */
VkResult tp_shader_create_empty(struct tp_jit *jit, struct tp_shader **shader);

/* ---- Vertex, evaluation and geometry shaders: fetch, shade, project, classify ---- */

/* Window coordinates beyond these need clipping. They keep edge functions within 32 bits. */
enum {
    TP_GUARD_BAND_MIN = -8192,
    TP_GUARD_BAND_MAX = 24576
};

enum tp_outcode {
    TP_OUTSIDE_SIDES = 0xf, /* left, right, top, bottom */
    TP_OUTSIDE_NEAR = 1 << 4,
    TP_OUTSIDE_FAR = 1 << 5,
    TP_OUTSIDE_EYE = 1 << 6,        /* w is not positive */
    TP_OUTSIDE_GUARD_BAND = 1 << 7, /* or has no window position at all */
    TP_OUTSIDE_CLIP_SHIFT = 8,      /* a bit for each negative clip distance */
    TP_OUTSIDE_CULL_SHIFT = 16,
    TP_OUTSIDE_CLIP = 0xff << TP_OUTSIDE_CLIP_SHIFT,
};

/* A shaded vertex as fragments need it. The slots of the key follow, in order, 16 bytes each. */
struct tp_vertex {
    int32_t x, y; /* with TP_SUBPIXEL_BITS of fraction */
    float inverse_w, z;
};

/* What only primitive assembly needs. */
struct tp_vertex_summary {
    int32_t x, y;
    uint32_t outcode;
    uint16_t layer, viewport;
};

struct tp_viewport_transform {
    float scale[3], offset[3];
};

struct tp_vertex_key {
    uint64_t slots; /* of each struct tp_vertex */
    /* The outputs start as these slots of the input records. With an empty shader, that finishes
     * what other stages made. */
    uint64_t copied_slots;
    bool writes_records; /* for a later stage, in place of vertices */
    struct tp_vertex_attribute attributes[TP_MAX_VERTEX_ATTRIBUTES];
};

/* Every array is read or written in whole vectors, so has room for `count` rounded up to this. */
enum {
    TP_VERTEX_BATCH = 16
};

struct tp_vertex_job {
    struct tp_shader_context context;
    const struct tp_vertex_buffer *buffers;
    const uint32_t *indices;
    uint32_t count;
    uint32_t instance_index, base_vertex, base_instance, draw_index;
    const struct tp_viewport_transform *viewports;
    const float *tess_coords[3];
    /* A geometry shader takes one primitive for each index, and has room for all its vertices in
     * the output records. It sets a count only if it emits any. */
    uint32_t invocation, *emitted_counts;

    struct tp_vertex *vertices;
    struct tp_vertex_summary *summaries;
    float (*clip_positions)[4];
    float *point_sizes;
};

typedef void (*tp_vertex_fn)(const struct tp_vertex_job *job);

/* This and its two siblings return NULL, after a log line, when the code cannot be made. */
tp_vertex_fn tp_shader_vertex_fn(struct tp_shader *shader, const struct tp_vertex_key *key,
                                 const struct tp_resources *resources);

/* ---- Fragment shaders: interpolate, test, shade, blend, write ---- */

/* What varies linearly in the window. B1 and B2 weigh the second and third vertex. */
enum {
    TP_PLANE_B1_OVER_W,
    TP_PLANE_B2_OVER_W,
    TP_PLANE_INVERSE_W,
    TP_PLANE_Z
};

/* It is read in groups of four words. A point's coordinates are its B1 and B2. */
struct tp_primitive {
    alignas(16) float at_anchor[4];
    float per_x[4], per_y[4];
    float anchor[2]; /* less half a pixel, so that it is subtracted from whole pixels */
    uint32_t back_facing, id;
    float w[4];                          /* of the second and third vertex */
    const struct tp_vertex *vertices[3]; /* the provoking one first */
};

/* Four quads, each of its own primitive and place. No two cover the same pixel. */
struct tp_packet {
    const struct tp_primitive *primitives[4];
    int32_t x[4], y[4];
    uint32_t texels[4];                /* tp_tile_texel_index of each */
    uint16_t coverage[TP_MAX_SAMPLES]; /* a bit for each lane */
    /* Zero for scattered quads. Otherwise they are one block, and the packet stands for this many
     * blocks from there to the right. */
    uint32_t run;
};

struct tp_fragment_key {
    uint64_t vertex_slots;
    VkFormat color_formats[TP_MAX_COLOR_ATTACHMENTS]; /* VK_FORMAT_UNDEFINED: not written */
    struct tp_blend blends[TP_MAX_COLOR_ATTACHMENTS];
    uint8_t color_locations[TP_MAX_COLOR_ATTACHMENTS];
    VkFormat depth_format; /* VK_FORMAT_UNDEFINED: not used */
    VkCompareOp depth_compare;
    VkLogicOp logic_op;
    struct tp_stencil_ops stencil_ops[2];
    uint8_t sample_count;
    bool sample_shading, shader_resolve;
    bool depth_write, depth_bounds_test, stencil_test, logic_op_enable;
    bool alpha_to_coverage, alpha_to_one;
    bool counts_samples, has_apron;
};

struct tp_fragment_job {
    struct tp_shader_context context;
    const struct tp_packet *packets;
    uint32_t packet_count;
    uint32_t layer, tile_layer;

    /* The first sample of the layer in each plane; the next is `slice_texels` further. */
    uint8_t *colors[TP_MAX_COLOR_ATTACHMENTS], *depth, *stencil;
    uint32_t slice_texels;

    float blend_constants[4];
    float depth_range[2], depth_bounds[2];
    struct tp_stencil_values stencil_values[2];

    uint64_t samples_passed; /* added to */
};

typedef void (*tp_fragment_fn)(struct tp_fragment_job *job);

/* If so, its function takes an even number of packets, none of them a run, and shades them two at a
 * time; the two cover no pixel in common. */
bool tp_shader_takes_pairs(const struct tp_shader *shader);

tp_fragment_fn tp_shader_fragment_fn(struct tp_shader *shader, const struct tp_fragment_key *key,
                                     const struct tp_resources *resources);

/* ---- Compute shaders: one workgroup. Control shaders: one patch. ---- */

struct tp_compute_key {
    uint32_t local_size[3];
};

struct tp_compute_job {
    struct tp_shader_context context;
    uint32_t group[3], group_count[3];
    uint8_t *scratch; /* aligned to 64 bytes */
};

typedef void (*tp_compute_fn)(const struct tp_compute_job *job);

tp_compute_fn tp_shader_compute_fn(struct tp_shader *shader, const struct tp_compute_key *key,
                                   const struct tp_resources *resources, size_t *scratch_B);
