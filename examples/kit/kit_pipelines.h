/*
 * Compute and graphics pipelines. Every layout has KIT_PUSH_SIZE_B of push constants for all
 * stages, and every entry point is "main".
 */
#pragma once

#include "kit_descriptors.h"
#include "kit_rendering.h"
#include "kit_shader.h"

enum {
    KIT_MAX_SETS = 4,
    KIT_MAX_ATTRIBUTES = 16,
    KIT_PUSH_SIZE_B = 128
};

/* Specialisation constants of 32 bits each, with the ids 0, 1, 2... */
struct kit_constants {
    const void *values;
    uint32_t count;
};

/* .constants = KIT_CONSTANTS(16, 16) */
#define KIT_CONSTANTS(...) \
    {(const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t)}

struct kit_compute_params {
    const struct kit_shader *shader;
    /* They give the layout, and kit_cmd_bind() binds them. */
    const struct kit_set *sets[KIT_MAX_SETS];
    struct kit_constants constants;
    VkPipelineCache cache;
};

/* Its location is its index. */
struct kit_attribute {
    VkFormat format;
    uint32_t offset_B;
    bool per_instance; /* from vertex buffer 1, rather than 0 */
};

struct kit_graphics_params {
    /* Default: three vertices cover the viewport at depth 0, with a vec2 from (0, 0) to (1, 1). */
    const struct kit_shader *vertex;
    const struct kit_shader *fragment; /* may be NULL, as may the next three */
    const struct kit_shader *control, *evaluation, *geometry;
    uint32_t patch_size; /* non-zero makes the topology a list of patches */
    const struct kit_set *sets[KIT_MAX_SETS];
    struct kit_constants constants;

    /* The pass to draw in, for its formats, samples and view mask. */
    const struct kit_rendering *rendering;
    /* For a render pass object. Without `rendering`, give the colour count and samples too. */
    VkRenderPass render_pass;
    uint32_t subpass, color_count;
    VkSampleCountFlagBits samples;

    struct kit_attribute attributes[KIT_MAX_ATTRIBUTES];
    uint32_t vertex_stride_B, instance_stride_B;
    VkPrimitiveTopology topology; /* default: triangle list */
    bool points;                  /* POINT_LIST is zero, so it needs a flag */
    bool primitive_restart;

    VkCullModeFlags cull;
    VkFrontFace front_face;
    bool depth_clamp, rasterizer_discard;
    bool sample_shading, alpha_to_coverage;

    VkCompareOp depth_test; /* NEVER, the default, is no test */
    bool depth_write;
    const VkStencilOpState *stencil; /* for both faces; default: no test */
    /* Default: kit_blend_replace. */
    const VkPipelineColorBlendAttachmentState *blend[KIT_MAX_COLORS];
    float blend_constants[4];

    /* Viewport and scissor are always dynamic. */
    const VkDynamicState *dynamic_states;
    uint32_t dynamic_state_count;

    VkPipelineCache cache;
    /* Extends VkGraphicsPipelineCreateInfo. */
    const void *next;
    /* A last say, for state that has no field above. All that `info` points to is writable. */
    void (*adjust)(VkGraphicsPipelineCreateInfo *info, void *data);
    void *adjust_data;
};

struct kit_pipeline {
    VkPipeline handle;
    VkPipelineLayout layout;
    VkPipelineBindPoint bind_point;
    VkDescriptorSet sets[KIT_MAX_SETS];
    uint32_t set_count;
};

extern const VkPipelineColorBlendAttachmentState kit_blend_replace;
extern const VkPipelineColorBlendAttachmentState kit_blend_keep; /* writes nothing */
extern const VkPipelineColorBlendAttachmentState kit_blend_add;
extern const VkPipelineColorBlendAttachmentState kit_blend_over; /* straight alpha */

VkShaderModule kit_shader_module(struct kit *kit, const struct kit_shader *shader);
struct kit_pipeline *kit_compute(struct kit *kit, const struct kit_compute_params *params);
struct kit_pipeline *kit_graphics(struct kit *kit, const struct kit_graphics_params *params);

/* Binds the pipeline and the sets that it was made with, which must need no dynamic offsets. */
void kit_cmd_bind(VkCommandBuffer cmd, const struct kit_pipeline *pipeline);
void kit_cmd_bind_set(VkCommandBuffer cmd, const struct kit_pipeline *pipeline, uint32_t index,
                      const struct kit_set *set);
void kit_cmd_push(VkCommandBuffer cmd, const struct kit_pipeline *pipeline, const void *data,
                  uint32_t size_B);
