#include "kit_internal.h"

#include <string.h>

#include "fullscreen.vert.h"

#define RGBA                                                                          \
    (VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_B_BIT | \
     VK_COLOR_COMPONENT_A_BIT)

const VkPipelineColorBlendAttachmentState kit_blend_replace = {.colorWriteMask = RGBA};
const VkPipelineColorBlendAttachmentState kit_blend_keep = {.colorWriteMask = 0};
const VkPipelineColorBlendAttachmentState kit_blend_add = {
    .blendEnable = VK_TRUE,
    .srcColorBlendFactor = VK_BLEND_FACTOR_ONE,
    .dstColorBlendFactor = VK_BLEND_FACTOR_ONE,
    .srcAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
    .dstAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
    .colorWriteMask = RGBA,
};
const VkPipelineColorBlendAttachmentState kit_blend_over = {
    .blendEnable = VK_TRUE,
    .srcColorBlendFactor = VK_BLEND_FACTOR_SRC_ALPHA,
    .dstColorBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
    .srcAlphaBlendFactor = VK_BLEND_FACTOR_ONE,
    .dstAlphaBlendFactor = VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
    .colorWriteMask = RGBA,
};

VkShaderModule kit_shader_module(struct kit *kit, const struct kit_shader *shader)
{
    const VkShaderModuleCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
        .codeSize = shader->size_B,
        .pCode = shader->code,
    };
    VkShaderModule module;
    KIT_CHECK(vkCreateShaderModule(kit->device, &info, NULL, &module));
    KIT_OWN(kit, SHADER_MODULE, module);
    return module;
}

static VkPipelineShaderStageCreateInfo describe_stage(struct kit *kit, VkShaderStageFlagBits stage,
                                                      const struct kit_shader *shader,
                                                      struct kit_constants constants)
{
    VkSpecializationMapEntry *entries = kit_alloc(kit, constants.count * sizeof(*entries));
    for (uint32_t id = 0; id < constants.count; id++)
        entries[id] = (VkSpecializationMapEntry){id, id * sizeof(uint32_t), sizeof(uint32_t)};
    VkSpecializationInfo *specialization = kit_alloc(kit, sizeof(*specialization));
    *specialization = (VkSpecializationInfo){constants.count, entries,
                                             constants.count * sizeof(uint32_t), constants.values};

    return (VkPipelineShaderStageCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
        .stage = stage,
        .module = kit_shader_module(kit, shader),
        .pName = "main",
        .pSpecializationInfo = constants.count ? specialization : NULL,
    };
}

/* All but the handle. */
static struct kit_pipeline *start_pipeline(struct kit *kit, VkPipelineBindPoint bind_point,
                                           const struct kit_set *const sets[KIT_MAX_SETS])
{
    struct kit_pipeline *pipeline = kit_alloc(kit, sizeof(*pipeline));
    pipeline->bind_point = bind_point;
    VkDescriptorSetLayout layouts[KIT_MAX_SETS] = {0};
    for (uint32_t i = 0; i < KIT_MAX_SETS && sets[i]; i++) {
        layouts[i] = sets[i]->layout;
        pipeline->sets[pipeline->set_count++] = sets[i]->handle;
    }

    const VkPipelineLayoutCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
        .setLayoutCount = pipeline->set_count,
        .pSetLayouts = layouts,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &(VkPushConstantRange){VK_SHADER_STAGE_ALL, 0, KIT_PUSH_SIZE_B},
    };
    KIT_CHECK(vkCreatePipelineLayout(kit->device, &info, NULL, &pipeline->layout));
    KIT_OWN(kit, PIPELINE_LAYOUT, pipeline->layout);
    return pipeline;
}

struct kit_pipeline *kit_compute(struct kit *kit, const struct kit_compute_params *params)
{
    struct kit_pipeline *pipeline =
        start_pipeline(kit, VK_PIPELINE_BIND_POINT_COMPUTE, params->sets);
    const VkComputePipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .stage =
            describe_stage(kit, VK_SHADER_STAGE_COMPUTE_BIT, params->shader, params->constants),
        .layout = pipeline->layout,
    };
    KIT_CHECK(
        vkCreateComputePipelines(kit->device, params->cache, 1, &info, NULL, &pipeline->handle));
    KIT_OWN(kit, PIPELINE, pipeline->handle);
    return pipeline;
}

static VkPipelineVertexInputStateCreateInfo
describe_vertices(struct kit *kit, const struct kit_graphics_params *params)
{
    VkVertexInputBindingDescription *buffers = kit_alloc(kit, 2 * sizeof(*buffers));
    uint32_t buffer_count = 0;
    if (params->vertex_stride_B)
        buffers[buffer_count++] = (VkVertexInputBindingDescription){0, params->vertex_stride_B,
                                                                    VK_VERTEX_INPUT_RATE_VERTEX};
    if (params->instance_stride_B)
        buffers[buffer_count++] = (VkVertexInputBindingDescription){1, params->instance_stride_B,
                                                                    VK_VERTEX_INPUT_RATE_INSTANCE};

    VkVertexInputAttributeDescription *attributes =
        kit_alloc(kit, KIT_MAX_ATTRIBUTES * sizeof(*attributes));
    uint32_t attribute_count = 0;
    for (uint32_t location = 0; location < KIT_MAX_ATTRIBUTES; location++) {
        const struct kit_attribute *given = &params->attributes[location];
        if (given->format)
            attributes[attribute_count++] = (VkVertexInputAttributeDescription){
                location, given->per_instance, given->format, given->offset_B};
    }

    return (VkPipelineVertexInputStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
        .vertexBindingDescriptionCount = buffer_count,
        .pVertexBindingDescriptions = buffers,
        .vertexAttributeDescriptionCount = attribute_count,
        .pVertexAttributeDescriptions = attributes,
    };
}

static VkPipelineMultisampleStateCreateInfo
describe_samples(const struct kit_graphics_params *params)
{
    const struct kit_image *image =
        params->rendering ? kit_rendering_first_image(params->rendering) : NULL;
    return (VkPipelineMultisampleStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
        .rasterizationSamples =
            KIT_OR(params->samples, image ? image->samples : VK_SAMPLE_COUNT_1_BIT),
        .sampleShadingEnable = params->sample_shading,
        .minSampleShading = 1.0f,
        .alphaToCoverageEnable = params->alpha_to_coverage,
    };
}

static VkPipelineDepthStencilStateCreateInfo
describe_depth_stencil(const struct kit_graphics_params *params)
{
    VkPipelineDepthStencilStateCreateInfo state = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
        .depthTestEnable = params->depth_test != VK_COMPARE_OP_NEVER || params->depth_write,
        .depthWriteEnable = params->depth_write,
        .depthCompareOp = KIT_OR(params->depth_test, VK_COMPARE_OP_ALWAYS),
        .maxDepthBounds = 1.0f,
    };
    if (params->stencil) {
        state.stencilTestEnable = VK_TRUE;
        state.front = state.back = *params->stencil;
    }
    return state;
}

static VkPipelineColorBlendStateCreateInfo
describe_blending(struct kit *kit, const struct kit_graphics_params *params)
{
    VkPipelineColorBlendAttachmentState *attachments =
        kit_alloc(kit, KIT_MAX_COLORS * sizeof(*attachments));
    for (uint32_t i = 0; i < KIT_MAX_COLORS; i++)
        attachments[i] = *KIT_OR(params->blend[i], &kit_blend_replace);

    VkPipelineColorBlendStateCreateInfo state = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
        .attachmentCount =
            params->rendering ? kit_rendering_color_count(params->rendering) : params->color_count,
        .pAttachments = attachments,
    };
    memcpy(state.blendConstants, params->blend_constants, sizeof(state.blendConstants));
    return state;
}

static VkPipelineDynamicStateCreateInfo describe_dynamic(struct kit *kit,
                                                         const struct kit_graphics_params *params)
{
    const uint32_t count = 2 + params->dynamic_state_count;
    VkDynamicState *states = kit_alloc(kit, count * sizeof(*states));
    states[0] = VK_DYNAMIC_STATE_VIEWPORT;
    states[1] = VK_DYNAMIC_STATE_SCISSOR;
    for (uint32_t i = 2; i < count; i++)
        states[i] = params->dynamic_states[i - 2];
    return (VkPipelineDynamicStateCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
        .dynamicStateCount = count,
        .pDynamicStates = states,
    };
}

static VkFormat format_of(const struct kit_attachment *attachment)
{
    return attachment->image ? attachment->image->format : VK_FORMAT_UNDEFINED;
}

/* The pNext chain of the pipeline. */
static const void *describe_target(struct kit *kit, const struct kit_graphics_params *params)
{
    if (params->render_pass)
        return params->next;
    const struct kit_rendering *rendering = params->rendering;
    if (!rendering)
        kit_fail("A graphics pipeline needs `rendering` or `render_pass`.");

    VkFormat *colors = kit_alloc(kit, KIT_MAX_COLORS * sizeof(*colors));
    for (uint32_t i = 0; i < KIT_MAX_COLORS; i++)
        colors[i] = format_of(&rendering->colors[i]);
    VkPipelineRenderingCreateInfo *info = kit_alloc(kit, sizeof(*info));
    *info = (VkPipelineRenderingCreateInfo){
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
        .pNext = params->next,
        .viewMask = rendering->view_mask,
        .colorAttachmentCount = kit_rendering_color_count(rendering),
        .pColorAttachmentFormats = colors,
        .depthAttachmentFormat = format_of(&rendering->depth),
        .stencilAttachmentFormat = format_of(&rendering->stencil),
    };
    return info;
}

struct kit_pipeline *kit_graphics(struct kit *kit, const struct kit_graphics_params *params)
{
    struct kit_pipeline *pipeline =
        start_pipeline(kit, VK_PIPELINE_BIND_POINT_GRAPHICS, params->sets);

    /* In the order of their stage bits. */
    const struct kit_shader *shaders[] = {KIT_OR(params->vertex, &fullscreen_vert), params->control,
                                          params->evaluation, params->geometry, params->fragment};
    VkPipelineShaderStageCreateInfo stages[KIT_COUNT(shaders)];
    uint32_t stage_count = 0;
    for (uint32_t i = 0; i < KIT_COUNT(shaders); i++) {
        if (shaders[i])
            stages[stage_count++] = describe_stage(kit, 1u << i, shaders[i], params->constants);
    }

    VkPipelineVertexInputStateCreateInfo vertices = describe_vertices(kit, params);
    VkPipelineInputAssemblyStateCreateInfo assembly = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
        .topology = params->points ? VK_PRIMITIVE_TOPOLOGY_POINT_LIST
                                   : KIT_OR(params->topology, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST),
        .primitiveRestartEnable = params->primitive_restart,
    };
    if (params->patch_size)
        assembly.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
    VkPipelineTessellationStateCreateInfo tessellation = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO,
        .patchControlPoints = params->patch_size,
    };
    VkPipelineViewportStateCreateInfo viewport = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
        .viewportCount = 1,
        .scissorCount = 1,
    };
    VkPipelineRasterizationStateCreateInfo rasterization = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
        .depthClampEnable = params->depth_clamp,
        .rasterizerDiscardEnable = params->rasterizer_discard,
        .cullMode = params->cull,
        .frontFace = params->front_face,
        .lineWidth = 1.0f,
    };
    VkPipelineMultisampleStateCreateInfo samples = describe_samples(params);
    VkPipelineDepthStencilStateCreateInfo depth_stencil = describe_depth_stencil(params);
    VkPipelineColorBlendStateCreateInfo blending = describe_blending(kit, params);
    VkPipelineDynamicStateCreateInfo dynamic = describe_dynamic(kit, params);

    VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .pNext = describe_target(kit, params),
        .stageCount = stage_count,
        .pStages = stages,
        .pVertexInputState = &vertices,
        .pInputAssemblyState = &assembly,
        .pTessellationState = &tessellation,
        .pViewportState = &viewport,
        .pRasterizationState = &rasterization,
        .pMultisampleState = &samples,
        .pDepthStencilState = &depth_stencil,
        .pColorBlendState = &blending,
        .pDynamicState = &dynamic,
        .layout = pipeline->layout,
        .renderPass = params->render_pass,
        .subpass = params->subpass,
    };
    if (params->adjust)
        params->adjust(&info, params->adjust_data);
    KIT_CHECK(
        vkCreateGraphicsPipelines(kit->device, params->cache, 1, &info, NULL, &pipeline->handle));
    KIT_OWN(kit, PIPELINE, pipeline->handle);
    return pipeline;
}

void kit_cmd_bind(VkCommandBuffer cmd, const struct kit_pipeline *pipeline)
{
    vkCmdBindPipeline(cmd, pipeline->bind_point, pipeline->handle);
    if (pipeline->set_count)
        vkCmdBindDescriptorSets(cmd, pipeline->bind_point, pipeline->layout, 0, pipeline->set_count,
                                pipeline->sets, 0, NULL);
}

void kit_cmd_bind_set(VkCommandBuffer cmd, const struct kit_pipeline *pipeline, uint32_t index,
                      const struct kit_set *set)
{
    vkCmdBindDescriptorSets(cmd, pipeline->bind_point, pipeline->layout, index, 1, &set->handle, 0,
                            NULL);
}

void kit_cmd_push(VkCommandBuffer cmd, const struct kit_pipeline *pipeline, const void *data,
                  uint32_t size_B)
{
    vkCmdPushConstants(cmd, pipeline->layout, VK_SHADER_STAGE_ALL, 0, size_B, data);
}
