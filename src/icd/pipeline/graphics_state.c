#include "icd/pipeline/graphics_state.h"

#include "icd/pass/render_pass.h"

#include <string.h>

enum part {
    VERTEX_INPUT = VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT,
    PRE_RASTERIZATION = VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT,
    FRAGMENT_SHADER = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT,
    FRAGMENT_OUTPUT = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT,
    ALL_PARTS = VERTEX_INPUT | PRE_RASTERIZATION | FRAGMENT_SHADER | FRAGMENT_OUTPUT,
};

#define FIELD(member) \
    offsetof(struct tp_draw_state, member), sizeof(((struct tp_draw_state *)NULL)->member)

static const struct {
    VkDynamicState state;
    enum part part;
    size_t offset_B, size_B;
} dynamic_fields[] = {
    {VK_DYNAMIC_STATE_VIEWPORT, PRE_RASTERIZATION, FIELD(viewports)},
    {VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT, PRE_RASTERIZATION, FIELD(viewports)},
    {VK_DYNAMIC_STATE_SCISSOR, PRE_RASTERIZATION, FIELD(scissors)},
    {VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT, PRE_RASTERIZATION, FIELD(scissors)},
    {VK_DYNAMIC_STATE_LINE_WIDTH, PRE_RASTERIZATION, FIELD(line_width)},
    {VK_DYNAMIC_STATE_DEPTH_BIAS, PRE_RASTERIZATION, FIELD(depth_bias_constant)},
    {VK_DYNAMIC_STATE_DEPTH_BIAS, PRE_RASTERIZATION, FIELD(depth_bias_clamp)},
    {VK_DYNAMIC_STATE_DEPTH_BIAS, PRE_RASTERIZATION, FIELD(depth_bias_slope)},
    {VK_DYNAMIC_STATE_BLEND_CONSTANTS, FRAGMENT_OUTPUT, FIELD(blend_constants)},
    {VK_DYNAMIC_STATE_DEPTH_BOUNDS, FRAGMENT_SHADER, FIELD(depth_bounds)},
    {VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, FRAGMENT_SHADER, FIELD(stencil_values[0].compare_mask)},
    {VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, FRAGMENT_SHADER, FIELD(stencil_values[1].compare_mask)},
    {VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, FRAGMENT_SHADER, FIELD(stencil_values[0].write_mask)},
    {VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, FRAGMENT_SHADER, FIELD(stencil_values[1].write_mask)},
    {VK_DYNAMIC_STATE_STENCIL_REFERENCE, FRAGMENT_SHADER, FIELD(stencil_values[0].reference)},
    {VK_DYNAMIC_STATE_STENCIL_REFERENCE, FRAGMENT_SHADER, FIELD(stencil_values[1].reference)},
    {VK_DYNAMIC_STATE_CULL_MODE, PRE_RASTERIZATION, FIELD(cull_mode)},
    {VK_DYNAMIC_STATE_FRONT_FACE, PRE_RASTERIZATION, FIELD(front_face)},
    {VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, VERTEX_INPUT, FIELD(topology)},
    {VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, FRAGMENT_SHADER, FIELD(depth_test)},
    {VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE, FRAGMENT_SHADER, FIELD(depth_write)},
    {VK_DYNAMIC_STATE_DEPTH_COMPARE_OP, FRAGMENT_SHADER, FIELD(depth_compare)},
    {VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE, FRAGMENT_SHADER, FIELD(depth_bounds_test)},
    {VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE, FRAGMENT_SHADER, FIELD(stencil_test)},
    {VK_DYNAMIC_STATE_STENCIL_OP, FRAGMENT_SHADER, FIELD(stencil_ops)},
    {VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE, PRE_RASTERIZATION, FIELD(rasterizer_discard)},
    {VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE, PRE_RASTERIZATION, FIELD(depth_bias)},
    {VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE, VERTEX_INPUT, FIELD(primitive_restart)},
    {VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT, PRE_RASTERIZATION, FIELD(patch_size)},
    {VK_DYNAMIC_STATE_LOGIC_OP_EXT, FRAGMENT_OUTPUT, FIELD(logic_op)},
    {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT, VERTEX_INPUT, FIELD(attributes)},
    {VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT, FRAGMENT_OUTPUT, FIELD(disabled_colors)},
};

#define IS_DYNAMIC(state, member) ((state)->dynamic_mask[offsetof(struct tp_draw_state, member)])

static void read_dynamic_states(struct tp_graphics_state *state, uint32_t parts,
                                const VkPipelineDynamicStateCreateInfo *info)
{
    for (uint32_t i = 0; info && i < info->dynamicStateCount; i++) {
        if (info->pDynamicStates[i] == VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE &&
            parts & VERTEX_INPUT)
            state->has_dynamic_strides = true;
        for (size_t j = 0; j < TP_ARRAY_SIZE(dynamic_fields); j++) {
            if (dynamic_fields[j].state == info->pDynamicStates[i] &&
                parts & dynamic_fields[j].part)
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
    fixed->sample_mask = info->pSampleMask ? info->pSampleMask[0] : UINT32_MAX;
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

static void read_vertex_part(struct tp_graphics_state *state,
                             const VkGraphicsPipelineCreateInfo *info)
{
    if (IS_DYNAMIC(state, attributes)) {
        state->has_dynamic_strides = true;
        state->vertex_binding_count = TP_MAX_VERTEX_BINDINGS;
    } else if (info->pVertexInputState) {
        read_vertex_input(state, info->pVertexInputState);
    }
    state->fixed.topology = info->pInputAssemblyState->topology;
    state->fixed.primitive_restart = info->pInputAssemblyState->primitiveRestartEnable;
}

static bool never_rasterizes(const struct tp_graphics_state *state)
{
    return state->fixed.rasterizer_discard && !IS_DYNAMIC(state, rasterizer_discard);
}

static void read_pre_rasterization_part(struct tp_graphics_state *state,
                                        const VkGraphicsPipelineCreateInfo *info)
{
    read_rasterization(&state->fixed, info->pRasterizationState);
    for (uint32_t i = 0; i < info->stageCount; i++) {
        if (info->pStages[i].stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT &&
            info->pTessellationState)
            read_tessellation(&state->fixed, info->pTessellationState);
    }
    if (!never_rasterizes(state) && info->pViewportState)
        read_viewport(state, info->pViewportState);
}

static void read_fragment_parts(struct tp_graphics_state *state, uint32_t parts,
                                const VkGraphicsPipelineCreateInfo *info)
{
    struct targets targets = targets_of(info);
    /* For dynamic rendering, only the output part knows the formats. */
    targets.has_depth_stencil |= !info->renderPass && !(parts & FRAGMENT_OUTPUT);

    if (info->pMultisampleState)
        read_multisampling(&state->fixed, info->pMultisampleState);
    if (parts & FRAGMENT_SHADER && targets.has_depth_stencil && info->pDepthStencilState)
        read_depth_stencil(&state->fixed, info->pDepthStencilState);
    if (parts & FRAGMENT_OUTPUT && targets.has_color && info->pColorBlendState)
        read_blending(state, info->pColorBlendState);
}

/* The parts that `info` describes itself, rather than through libraries. */
static uint32_t own_parts(const VkGraphicsPipelineCreateInfo *info)
{
    const VkGraphicsPipelineLibraryCreateInfoEXT *subset =
        TP_FIND(info, GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT);
    const VkPipelineLibraryCreateInfoKHR *linked = TP_FIND(info, PIPELINE_LIBRARY_CREATE_INFO_KHR);
    if (subset)
        return subset->flags;
    return info->flags & VK_PIPELINE_CREATE_LIBRARY_BIT_KHR || (linked && linked->libraryCount)
               ? 0
               : ALL_PARTS;
}

bool tp_graphics_has_own_stages(const VkGraphicsPipelineCreateInfo *info)
{
    return own_parts(info) & (PRE_RASTERIZATION | FRAGMENT_SHADER);
}

void tp_graphics_state_link(struct tp_graphics_state *state,
                            const struct tp_graphics_state *library)
{
    /* Each part leaves the members of the others zero. The multisample state belongs to both
     * fragment parts, but must be the same wherever it is given. */
    for (size_t i = 0; i < sizeof(*state); i++)
        ((uint8_t *)state)[i] |= ((const uint8_t *)library)[i];
}

void tp_graphics_state_read(struct tp_graphics_state *state,
                            const VkGraphicsPipelineCreateInfo *info)
{
    /* Rule Q9: the command buffer's locations win over those that the pipeline declares. */
    memset(&IS_DYNAMIC(state, color_locations), 0xff, sizeof(state->fixed.color_locations));

    /* A pointer to state that the pipeline has no use for may be anything. */
    uint32_t parts = own_parts(info);
    if (parts)
        read_dynamic_states(state, parts, info->pDynamicState);
    if (parts & VERTEX_INPUT)
        read_vertex_part(state, info);
    if (parts & PRE_RASTERIZATION)
        read_pre_rasterization_part(state, info);
    if (parts & (FRAGMENT_SHADER | FRAGMENT_OUTPUT) && !never_rasterizes(state))
        read_fragment_parts(state, parts, info);
}

void tp_graphics_state_apply(const struct tp_graphics_state *state, struct tp_draw_state *current)
{
    const uint8_t *restrict fixed = (const uint8_t *)&state->fixed;
    const uint8_t *restrict mask = state->dynamic_mask;
    uint8_t *restrict bytes = (uint8_t *)current;
    for (size_t i = 0; i < sizeof(*current); i++)
        bytes[i] = (bytes[i] & mask[i]) | (fixed[i] & ~mask[i]);
}
