/* Graphics pipelines that are linked from libraries. */
#include "extended_kit.h"

#include "linked.frag.h"
#include "linked.vert.h"

#define PART(name) VK_GRAPHICS_PIPELINE_LIBRARY_##name##_BIT_EXT
/* STATE(Viewport, VIEWPORT, .viewportCount = 1) */
#define STATE(Name, NAME, ...)                                                      \
    &(VkPipeline##Name##StateCreateInfo)                                            \
    {                                                                               \
        .sType = VK_STRUCTURE_TYPE_PIPELINE_##NAME##_STATE_CREATE_INFO, __VA_ARGS__ \
    }

static VkPipelineLayout independent_layout(struct kit *kit, VkDescriptorSetLayout first,
                                           VkDescriptorSetLayout second)
{
    const VkPipelineLayoutCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
        .flags = VK_PIPELINE_LAYOUT_CREATE_INDEPENDENT_SETS_BIT_EXT,
        .setLayoutCount = 2,
        .pSetLayouts = (VkDescriptorSetLayout[]){first, second},
    };
    VkPipelineLayout layout;
    KIT_CHECK(vkCreatePipelineLayout(kit->device, &info, NULL, &layout));
    KIT_OWN(kit, PIPELINE_LAYOUT, layout);
    return layout;
}

static VkPipeline create(struct kit *kit, VkGraphicsPipelineCreateInfo info)
{
    VkPipeline pipeline;
    info.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO;
    KIT_CHECK(vkCreateGraphicsPipelines(kit->device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline));
    return pipeline;
}

/* A shader goes in the stage's chain, without a module. */
static VkPipeline create_library(struct kit *kit, VkGraphicsPipelineLibraryFlagsEXT part,
                                 const struct kit_shader *shader, VkGraphicsPipelineCreateInfo info)
{
    const VkGraphicsPipelineLibraryCreateInfoEXT subset = {
        VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT, (void *)info.pNext, part};
    const VkShaderModuleCreateInfo code = {
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
        .codeSize = shader ? shader->size_B : 0,
        .pCode = shader ? shader->code : NULL,
    };
    const VkPipelineShaderStageCreateInfo stage = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
        .pNext = &code,
        .stage = part == PART(FRAGMENT_SHADER) ? VK_SHADER_STAGE_FRAGMENT_BIT
                                               : VK_SHADER_STAGE_VERTEX_BIT,
        .pName = "main",
    };
    info.pNext = &subset;
    info.flags = VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
    info.stageCount = shader ? 1 : 0;
    info.pStages = &stage;
    return create(kit, info);
}

/* Each shader knows only its own set. The depth test is LESS, and the libraries are gone. */
static VkPipeline link_pipeline(struct kit *kit, VkDescriptorSetLayout set, VkPipelineLayout whole)
{
    const VkGraphicsPipelineCreateInfo input = {
        .pVertexInputState = STATE(VertexInput, VERTEX_INPUT),
        .pInputAssemblyState =
            STATE(InputAssembly, INPUT_ASSEMBLY, .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST),
    };
    /* The comparison is not this part's state, so it stays static. */
    const VkDynamicState dynamic[] = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR,
                                      VK_DYNAMIC_STATE_DEPTH_COMPARE_OP};
    const VkGraphicsPipelineCreateInfo vertex = {
        .pViewportState = STATE(Viewport, VIEWPORT, .viewportCount = 1, .scissorCount = 1),
        .pRasterizationState = STATE(Rasterization, RASTERIZATION, .lineWidth = 1),
        .pDynamicState = STATE(Dynamic, DYNAMIC, .dynamicStateCount = 3, .pDynamicStates = dynamic),
        .layout = independent_layout(kit, set, VK_NULL_HANDLE),
    };
    const VkGraphicsPipelineCreateInfo fragment = {
        .pDepthStencilState = STATE(DepthStencil, DEPTH_STENCIL, .depthTestEnable = true,
                                    .depthWriteEnable = true, .depthCompareOp = VK_COMPARE_OP_LESS),
        .layout = independent_layout(kit, VK_NULL_HANDLE, set),
    };
    const VkPipelineRenderingCreateInfo formats = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
        .colorAttachmentCount = 1,
        .pColorAttachmentFormats = (VkFormat[]){VK_FORMAT_R32G32_UINT},
        .depthAttachmentFormat = VK_FORMAT_D32_SFLOAT,
    };
    const VkGraphicsPipelineCreateInfo output = {
        .pNext = &formats,
        .pMultisampleState = STATE(Multisample, MULTISAMPLE, .rasterizationSamples = 1),
        .pColorBlendState = STATE(ColorBlend, COLOR_BLEND, .attachmentCount = 1,
                                  .pAttachments = &kit_blend_replace),
    };

    const VkPipeline libraries[] = {
        create_library(kit, PART(VERTEX_INPUT_INTERFACE), NULL, input),
        create_library(kit, PART(PRE_RASTERIZATION_SHADERS), &linked_vert, vertex),
        create_library(kit, PART(FRAGMENT_SHADER), &linked_frag, fragment),
        create_library(kit, PART(FRAGMENT_OUTPUT_INTERFACE), NULL, output),
    };
    const VkPipelineLibraryCreateInfoKHR linked = {
        VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR, NULL, KIT_COUNT(libraries), libraries};
    VkPipeline pipeline =
        create(kit, (VkGraphicsPipelineCreateInfo){.pNext = &linked, .layout = whole});
    KIT_OWN(kit, PIPELINE, pipeline);
    for (size_t i = 0; i < KIT_COUNT(libraries); i++)
        vkDestroyPipeline(kit->device, libraries[i], NULL);
    return pipeline;
}

static void four_libraries_with_independent_sets_make_one_pipeline(void **state)
{
    struct kit *kit = *state;
    const uint32_t terms[3][64] = {{11}, {22}, {33}}, row_B = sizeof(terms[0]);
    const struct kit_set *set = KIT_SET(kit, {.type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC,
                                              .buffer = kit_buffer_with(kit, terms, sizeof(terms)),
                                              .range_B = 4});
    VkPipelineLayout layout = independent_layout(kit, set->layout, set->layout);
    const struct kit_image *color = kit_image(
        kit, &(struct kit_image_params){.format = VK_FORMAT_R32G32_UINT, .width = 1, .height = 1});
    const struct kit_image *depth = kit_image(
        kit, &(struct kit_image_params){.format = VK_FORMAT_D32_SFLOAT, .width = 1, .height = 1});
    const struct kit_rendering rendering = {
        .colors = {{.image = color, .load = VK_ATTACHMENT_LOAD_OP_CLEAR}},
        .depth = {.image = depth,
                  .load = VK_ATTACHMENT_LOAD_OP_CLEAR,
                  .clear.depthStencil.depth = 1},
    };

    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_begin_rendering(cmd, &rendering);
    vkCmdSetDepthCompareOp(cmd, VK_COMPARE_OP_ALWAYS);
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS,
                      link_pipeline(kit, set->layout, layout));
    /* The second draw fails the depth test. */
    const uint32_t offsets_B[2][2] = {{2 * row_B, row_B}, {0, 0}};
    for (uint32_t i = 0; i < 2; i++) {
        vkCmdBindDescriptorSets(cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, 2,
                                (VkDescriptorSet[]){set->handle, set->handle}, 2, offsets_B[i]);
        vkCmdDraw(cmd, 1, 1, 0, 0);
    }
    vkCmdEndRendering(cmd);
    kit_run(kit, cmd);
    assert_memory_equal(kit_read_image(kit, color), ((uint32_t[]){33, 22}), 2 * sizeof(uint32_t));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        EXTENDED_TEST(four_libraries_with_independent_sets_make_one_pipeline),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
