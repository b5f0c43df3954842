#include "icd/pipeline/graphics_state.h"

#include "icd/pass/render_pass.h"

#include <string.h>

#define FIELD(member) \
    offsetof(struct tp_draw_state, member), sizeof(((struct tp_draw_state *)NULL)->member)

static const struct {
    VkDynamicState state;
    size_t offset_B, size_B;
} dynamic_fields[] = {
    {VK_DYNAMIC_STATE_VIEWPORT, FIELD(viewports)},
    {VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT, FIELD(viewports)},
    {VK_DYNAMIC_STATE_SCISSOR, FIELD(scissors)},
    {VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT, FIELD(scissors)},
    {VK_DYNAMIC_STATE_LINE_WIDTH, FIELD(line_width)},
    {VK_DYNAMIC_STATE_DEPTH_BIAS, FIELD(depth_bias_constant)},
    {VK_DYNAMIC_STATE_DEPTH_BIAS, FIELD(depth_bias_clamp)},
    {VK_DYNAMIC_STATE_DEPTH_BIAS, FIELD(depth_bias_slope)},
    {VK_DYNAMIC_STATE_BLEND_CONSTANTS, FIELD(blend_constants)},
    {VK_DYNAMIC_STATE_DEPTH_BOUNDS, FIELD(depth_bounds)},
    {VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, FIELD(stencil_values[0].compare_mask)},
    {VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, FIELD(stencil_values[1].compare_mask)},
    {VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, FIELD(stencil_values[0].write_mask)},
    {VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, FIELD(stencil_values[1].write_mask)},
    {VK_DYNAMIC_STATE_STENCIL_REFERENCE, FIELD(stencil_values[0].reference)},
    {VK_DYNAMIC_STATE_STENCIL_REFERENCE, FIELD(stencil_values[1].reference)},
    {VK_DYNAMIC_STATE_CULL_MODE, FIELD(cull_mode)},
    {VK_DYNAMIC_STATE_FRONT_FACE, FIELD(front_face)},
    {VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, FIELD(topology)},
    {VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, FIELD(depth_test)},
    {VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE, FIELD(depth_write)},
    {VK_DYNAMIC_STATE_DEPTH_COMPARE_OP, FIELD(depth_compare)},
    {VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE, FIELD(depth_bounds_test)},
    {VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE, FIELD(stencil_test)},
    {VK_DYNAMIC_STATE_STENCIL_OP, FIELD(stencil_ops)},
    {VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE, FIELD(rasterizer_discard)},
    {VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE, FIELD(depth_bias)},
    {VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE, FIELD(primitive_restart)},
    {VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT, FIELD(patch_size)},
    {VK_DYNAMIC_STATE_LOGIC_OP_EXT, FIELD(logic_op)},
    {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT, FIELD(attributes)},
    {VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT, FIELD(disabled_colors)},
};

#define IS_DYNAMIC(state, member) ((state)->dynamic_mask[offsetof(struct tp_draw_state, member)])

static void read_dynamic_states(struct tp_graphics_state *state,
                                const VkPipelineDynamicStateCreateInfo *info)
{
    for (uint32_t i = 0; info && i < info->dynamicStateCount; i++) {
        if (info->pDynamicStates[i] == VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE)
            state->has_dynamic_strides = true;
        for (size_t j = 0; j < TP_ARRAY_SIZE(dynamic_fields); j++) {
            if (dynamic_fields[j].state == info->pDynamicStates[i])
                memset(state->dynamic_mask + dynamic_fields[j].offset_B, 0xff,
                       dynamic_fields[j].size_B);
        }
    }
}

static uint32_t divisor_of(const VkPipelineVertexInputStateCreateInfo *info, uint32_t binding)
{
    const VkPipelineVertexInputDivisorStateCreateInfoEXT *divisors =
        TP_FIND(info, PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO_EXT);
    for (uint32_t i = 0; divisors && i < divisors->vertexBindingDivisorCount; i++) {
        if (divisors->pVertexBindingDivisors[i].binding == binding)
            return divisors->pVertexBindingDivisors[i].divisor;
    }
    return 1;
}

static void read_vertex_input(struct tp_graphics_state *state,
                              const VkPipelineVertexInputStateCreateInfo *info)
{
    uint32_t per_instance_mask = 0;
    for (uint32_t i = 0; i < info->vertexBindingDescriptionCount; i++) {
        const VkVertexInputBindingDescription *binding = &info->pVertexBindingDescriptions[i];
        state->strides_B[binding->binding] = binding->stride;
        if (binding->inputRate == VK_VERTEX_INPUT_RATE_INSTANCE)
            per_instance_mask |= 1u << binding->binding;
    }
    for (uint32_t i = 0; i < info->vertexAttributeDescriptionCount; i++) {
        const VkVertexInputAttributeDescription *attribute = &info->pVertexAttributeDescriptions[i];
        state->fixed.attributes[attribute->location] = (struct tp_vertex_attribute){
            .format = attribute->format,
            .offset_B = (uint16_t)attribute->offset,
            .binding = (uint8_t)attribute->binding,
            .per_instance = per_instance_mask >> attribute->binding & 1,
            .divisor = divisor_of(info, attribute->binding),
        };
        state->vertex_binding_count = TP_MAX(state->vertex_binding_count, attribute->binding + 1);
    }
}

static void read_rasterization(struct tp_draw_state *fixed,
                               const VkPipelineRasterizationStateCreateInfo *info)
{
    const VkPipelineRasterizationStateStreamCreateInfoEXT *stream =
        TP_FIND(info, PIPELINE_RASTERIZATION_STATE_STREAM_CREATE_INFO_EXT);
    const VkPipelineRasterizationDepthClipStateCreateInfoEXT *clip =
        TP_FIND(info, PIPELINE_RASTERIZATION_DEPTH_CLIP_STATE_CREATE_INFO_EXT);
    const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT *provoking =
        TP_FIND(info, PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT);
    const VkPipelineRasterizationLineStateCreateInfoEXT *lines =
        TP_FIND(info, PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT);
    fixed->rasterized_stream = stream ? stream->rasterizationStream : 0;
    fixed->depth_clip = clip ? clip->depthClipEnable : !info->depthClampEnable;
    fixed->provokes_last =
        provoking && provoking->provokingVertexMode == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
    fixed->bresenham_lines =
        lines && lines->lineRasterizationMode == VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT;
    fixed->rasterizer_discard = info->rasterizerDiscardEnable;
    fixed->depth_clamp = info->depthClampEnable;
    fixed->polygon_mode = info->polygonMode;
    fixed->cull_mode = info->cullMode;
    fixed->front_face = info->frontFace;
    fixed->line_width = info->lineWidth;
    fixed->depth_bias = info->depthBiasEnable;
    fixed->depth_bias_constant = info->depthBiasConstantFactor;
    fixed->depth_bias_clamp = info->depthBiasClamp;
    fixed->depth_bias_slope = info->depthBiasSlopeFactor;
}

static void read_viewport(struct tp_graphics_state *state,
                          const VkPipelineViewportStateCreateInfo *info)
{
    for (uint32_t i = 0; i < TP_MAX_VIEWPORTS; i++) {
        if (!IS_DYNAMIC(state, viewports) && info->pViewports && i < info->viewportCount)
            state->fixed.viewports[i] = info->pViewports[i];
        if (!IS_DYNAMIC(state, scissors) && info->pScissors && i < info->scissorCount)
            state->fixed.scissors[i] = info->pScissors[i];
    }
}

static void read_tessellation(struct tp_draw_state *fixed,
                              const VkPipelineTessellationStateCreateInfo *info)
{
    const VkPipelineTessellationDomainOriginStateCreateInfo *origin =
        TP_FIND(info, PIPELINE_TESSELLATION_DOMAIN_ORIGIN_STATE_CREATE_INFO);
    fixed->patch_size = info->patchControlPoints;
    fixed->lower_left_domain =
        origin && origin->domainOrigin == VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT;
}

static void read_multisampling(struct tp_draw_state *fixed,
                               const VkPipelineMultisampleStateCreateInfo *info)
{
    fixed->sample_count = info->rasterizationSamples;
    if (info->pSampleMask)
        fixed->sample_mask = info->pSampleMask[0];
    fixed->sample_shading =
        info->sampleShadingEnable && info->minSampleShading * (float)fixed->sample_count > 1;
    fixed->alpha_to_coverage = info->alphaToCoverageEnable;
    fixed->alpha_to_one = info->alphaToOneEnable;
}

static void read_depth_stencil(struct tp_draw_state *fixed,
                               const VkPipelineDepthStencilStateCreateInfo *info)
{
    fixed->depth_test = info->depthTestEnable;
    fixed->depth_write = info->depthWriteEnable;
    fixed->depth_compare = info->depthCompareOp;
    fixed->depth_bounds_test = info->depthBoundsTestEnable;
    fixed->depth_bounds[0] = info->minDepthBounds;
    fixed->depth_bounds[1] = info->maxDepthBounds;
    fixed->stencil_test = info->stencilTestEnable;
    for (uint32_t face = 0; face < 2; face++) {
        const VkStencilOpState *ops = face ? &info->back : &info->front;
        fixed->stencil_ops[face] =
            (struct tp_stencil_ops){ops->failOp, ops->passOp, ops->depthFailOp, ops->compareOp};
        fixed->stencil_values[face] =
            (struct tp_stencil_values){ops->compareMask, ops->writeMask, ops->reference};
    }
}

static struct tp_blend read_blend(const VkPipelineColorBlendAttachmentState *blend)
{
    /* Factors that do nothing must not tell two compiled shaders apart. */
    if (!blend->blendEnable)
        return (struct tp_blend){.write_mask = blend->colorWriteMask};
    return (struct tp_blend){
        .enable = true,
        .write_mask = blend->colorWriteMask,
        .src_color = blend->srcColorBlendFactor,
        .dst_color = blend->dstColorBlendFactor,
        .color_op = blend->colorBlendOp,
        .src_alpha = blend->srcAlphaBlendFactor,
        .dst_alpha = blend->dstAlphaBlendFactor,
        .alpha_op = blend->alphaBlendOp,
    };
}

uint32_t tp_disabled_colors(uint32_t count, const VkBool32 *enables)
{
    uint32_t disabled = 0;
    for (uint32_t i = 0; i < count && i < TP_MAX_COLOR_ATTACHMENTS; i++)
        disabled |= (uint32_t)!enables[i] << i;
    return disabled;
}

static void read_blending(struct tp_graphics_state *state,
                          const VkPipelineColorBlendStateCreateInfo *info)
{
    state->fixed.logic_op_enable = info->logicOpEnable;
    state->fixed.logic_op = info->logicOp;
    memcpy(state->fixed.blend_constants, info->blendConstants, sizeof(info->blendConstants));
    state->blend_count = TP_MIN(info->attachmentCount, (uint32_t)TP_MAX_COLOR_ATTACHMENTS);
    for (uint32_t i = 0; i < state->blend_count; i++)
        state->fixed.blends[i] = read_blend(&info->pAttachments[i]);

    const VkPipelineColorWriteCreateInfoEXT *writes =
        TP_FIND(info, PIPELINE_COLOR_WRITE_CREATE_INFO_EXT);
    if (writes && !IS_DYNAMIC(state, disabled_colors))
        state->fixed.disabled_colors =
            tp_disabled_colors(writes->attachmentCount, writes->pColorWriteEnables);
}

struct targets {
    bool has_color, has_depth_stencil;
};

static struct targets targets_of(const VkGraphicsPipelineCreateInfo *info)
{
    struct targets targets = {0};
    if (info->renderPass) {
        const struct tp_subpass *subpass =
            &tp_render_pass_from(info->renderPass)->plan.subpasses[info->subpass];
        for (uint32_t i = 0; i < TP_MAX_COLOR_ATTACHMENTS; i++)
            targets.has_color |= subpass->colors[i].attachment != VK_ATTACHMENT_UNUSED;
        targets.has_depth_stencil = subpass->depth.attachment != VK_ATTACHMENT_UNUSED ||
                                    subpass->stencil.attachment != VK_ATTACHMENT_UNUSED;
        return targets;
    }

    const VkPipelineRenderingCreateInfo *rendering = TP_FIND(info, PIPELINE_RENDERING_CREATE_INFO);
    if (rendering) {
        targets.has_color = rendering->colorAttachmentCount;
        targets.has_depth_stencil =
            rendering->depthAttachmentFormat || rendering->stencilAttachmentFormat;
    }
    return targets;
}

void tp_graphics_state_init(struct tp_graphics_state *state,
                            const VkGraphicsPipelineCreateInfo *info)
{
    struct tp_draw_state *fixed = &state->fixed;
    read_dynamic_states(state, info->pDynamicState);
    if (IS_DYNAMIC(state, attributes)) {
        state->has_dynamic_strides = true;
        state->vertex_binding_count = TP_MAX_VERTEX_BINDINGS;
    } else if (info->pVertexInputState) {
        read_vertex_input(state, info->pVertexInputState);
    }
    /* Rule Q9: the command buffer's locations win over those that the pipeline declares. */
    memset(&IS_DYNAMIC(state, color_locations), 0xff, sizeof(fixed->color_locations));

    fixed->topology = info->pInputAssemblyState->topology;
    fixed->primitive_restart = info->pInputAssemblyState->primitiveRestartEnable;
    fixed->sample_count = 1;
    fixed->sample_mask = UINT32_MAX;
    read_rasterization(fixed, info->pRasterizationState);

    /* A pointer to state that the pipeline has no use for may be anything. */
    for (uint32_t i = 0; i < info->stageCount; i++) {
        if (info->pStages[i].stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT &&
            info->pTessellationState)
            read_tessellation(fixed, info->pTessellationState);
    }
    if (fixed->rasterizer_discard && !IS_DYNAMIC(state, rasterizer_discard))
        return;
    struct targets targets = targets_of(info);
    if (info->pViewportState)
        read_viewport(state, info->pViewportState);
    if (info->pMultisampleState)
        read_multisampling(fixed, info->pMultisampleState);
    if (targets.has_depth_stencil && info->pDepthStencilState)
        read_depth_stencil(fixed, info->pDepthStencilState);
    if (targets.has_color && info->pColorBlendState)
        read_blending(state, info->pColorBlendState);
}

void tp_graphics_state_apply(const struct tp_graphics_state *state, struct tp_draw_state *current)
{
    const uint8_t *restrict fixed = (const uint8_t *)&state->fixed;
    const uint8_t *restrict mask = state->dynamic_mask;
    uint8_t *restrict bytes = (uint8_t *)current;
    for (size_t i = 0; i < sizeof(*current); i++)
        bytes[i] = (bytes[i] & mask[i]) | (fixed[i] & ~mask[i]);
}
