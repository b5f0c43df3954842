/* What the API layer decides by itself: names, merging, messages, and the quirks Q8 and Q9. */
#include "test_support.h"

#include <string.h>

#include "location.frag.h"

static void commands_follow_their_extensions(void **state)
{
    const struct kit *kit = *state;
    assert_non_null(vkGetDeviceProcAddr(kit->device, "vkCmdDispatchTileQCOM"));
    assert_non_null(vkGetDeviceProcAddr(kit->device, "vkCmdSetRenderingAttachmentLocations"));
    assert_non_null(vkGetDeviceProcAddr(kit->device, "vkCmdSetRenderingInputAttachmentIndices"));

    struct kit *core = test_kit(&(struct kit_options){.core_only = true});
    assert_non_null(vkGetDeviceProcAddr(core->device, "vkCmdBeginRendering"));
    assert_null(vkGetDeviceProcAddr(core->device, "vkCmdBeginRenderingKHR"));
    assert_null(vkGetDeviceProcAddr(core->device, "vkCmdDispatchTileQCOM"));
    assert_null(vkGetDeviceProcAddr(core->device, "vkCmdSetRenderingAttachmentLocations"));
    test_finish(core);
}

/* The groups of a pass of two subpasses, by merge feedback, which the tile query must match. */
static uint32_t count_groups(struct kit *kit, VkDependencyFlags flags, VkPipelineStageFlags stages,
                             VkAccessFlags written, bool tile_shading)
{
    VkRenderPassCreationFeedbackInfoEXT feedback = {0};
    VkRenderPassCreationFeedbackCreateInfoEXT request = {
        .sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATION_FEEDBACK_CREATE_INFO_EXT,
        .pRenderPassFeedback = &feedback,
    };
    VkRenderPassTileShadingCreateInfoQCOM shading = {
        .sType = VK_STRUCTURE_TYPE_RENDER_PASS_TILE_SHADING_CREATE_INFO_QCOM,
        .pNext = &request,
        .flags = tile_shading ? VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM : 0,
    };
    VkSubpassDescription2 subpass = {.sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2};
    VkRenderPassCreateInfo2 pass_info = {
        .sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2,
        .pNext = &shading,
        .subpassCount = 2,
        .pSubpasses = (VkSubpassDescription2[]){subpass, subpass},
        .dependencyCount = 1,
        .pDependencies =
            &(VkSubpassDependency2){
                .sType = VK_STRUCTURE_TYPE_SUBPASS_DEPENDENCY_2,
                .dstSubpass = 1,
                .srcStageMask = VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                .dstStageMask = stages,
                .srcAccessMask = written,
                .dependencyFlags = flags,
            },
    };
    VkFramebufferCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, .width = 8, .height = 8, .layers = 1};
    VkFramebuffer framebuffer;
    KIT_CHECK(vkCreateRenderPass2(kit->device, &pass_info, NULL, &info.renderPass));
    KIT_CHECK(vkCreateFramebuffer(kit->device, &info, NULL, &framebuffer));
    KIT_OWN(kit, FRAMEBUFFER, framebuffer);
    vkDestroyRenderPass(kit->device, info.renderPass, NULL);

    uint32_t count = 0;
    KIT_CHECK(kit->vkGetFramebufferTilePropertiesQCOM(kit->device, framebuffer, &count, NULL));
    assert_int_equal(count, feedback.postMergeSubpassCount);

    uint32_t room = 1;
    VkTilePropertiesQCOM first = {.sType = VK_STRUCTURE_TYPE_TILE_PROPERTIES_QCOM};
    assert_int_equal(
        kit->vkGetFramebufferTilePropertiesQCOM(kit->device, framebuffer, &room, &first),
        count > 1 ? VK_INCOMPLETE : VK_SUCCESS);
    assert_true(first.tileSize.width > 0);
    return count;
}

static void subpasses_merge_across_local_dependencies(void **state)
{
    (void)state;
    struct kit *kit = test_kit(&(struct kit_options){
        .extensions = (const char *[]){VK_EXT_SUBPASS_MERGE_FEEDBACK_EXTENSION_NAME, NULL}});
    VkDependencyFlags by_region = VK_DEPENDENCY_BY_REGION_BIT;
    VkPipelineStageFlags fragment = VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT;
    VkPipelineStageFlags vertex = VK_PIPELINE_STAGE_VERTEX_SHADER_BIT;
    VkAccessFlags written = VK_ACCESS_SHADER_WRITE_BIT;
    assert_int_equal(count_groups(kit, by_region, fragment, written, false), 1);
    assert_int_equal(count_groups(kit, 0, fragment, 0, false), 2);
    assert_int_equal(count_groups(kit, by_region, vertex, 0, false), 1);
    assert_int_equal(count_groups(kit, by_region, vertex, written, false), 2);
    assert_int_equal(
        count_groups(kit, by_region, VK_PIPELINE_STAGE_DRAW_INDIRECT_BIT, written, true), 1);
    test_finish(kit);
}

static void the_command_buffers_locations_win(void **state)
{
    struct kit *kit = *state;
    struct kit_rendering rendering = {0};
    for (uint32_t i = 0; i < 3; i++) {
        rendering.colors[i] = (struct kit_attachment){
            .image = kit_image(kit, &(struct kit_image_params){.width = 1, .height = 1}),
            .load = VK_ATTACHMENT_LOAD_OP_CLEAR,
        };
    }
    const struct kit_pipeline *pipeline =
        kit_graphics(kit, &(struct kit_graphics_params){
                              .fragment = &location_frag,
                              .rendering = &(struct kit_rendering){.colors = {rendering.colors[0]}},
                          });
    VkRenderingAttachmentLocationInfoKHR locations = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO_KHR,
        .colorAttachmentCount = 3,
        .pColorAttachmentLocations = (uint32_t[]){VK_ATTACHMENT_UNUSED, VK_ATTACHMENT_UNUSED, 0},
    };

    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_begin_rendering(cmd, &rendering);
    kit->vkCmdSetRenderingAttachmentLocationsKHR(cmd, &locations);
    kit_cmd_bind(cmd, pipeline);
    vkCmdDraw(cmd, 3, 1, 0, 0);
    vkCmdEndRendering(cmd);
    kit_run(kit, cmd);

    for (uint32_t i = 0; i < 3; i++) {
        const uint8_t *texel = kit_read_image(kit, rendering.colors[i].image);
        assert_int_equal(texel[1], i == 2 ? 255 : 0);
    }
}

static VkBool32 note_module_name(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                 VkDebugUtilsMessageTypeFlagsEXT types,
                                 const VkDebugUtilsMessengerCallbackDataEXT *data, void *is_named)
{
    (void)severity;
    (void)types;
    *(bool *)is_named = data->pMessage[0] && data->objectCount == 1 &&
                        strcmp(data->pObjects[0].pObjectName, "cut short") == 0;
    return VK_FALSE;
}

static void a_broken_module_is_reported_by_name(void **state)
{
    (void)state;
    bool is_named = false;
    struct kit *kit = test_kit(
        &(struct kit_options){.on_message = note_module_name, .on_message_data = &is_named});
    VkShaderModule module = kit_shader_module(kit, &(struct kit_shader){location_frag.code, 64});
    KIT_NAME(kit, SHADER_MODULE, module, "cut short");

    VkComputePipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .stage = {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                  .stage = VK_SHADER_STAGE_COMPUTE_BIT,
                  .module = module,
                  .pName = "main"},
    };
    VkPipelineLayoutCreateInfo layout = {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO};
    KIT_CHECK(vkCreatePipelineLayout(kit->device, &layout, NULL, &info.layout));
    KIT_OWN(kit, PIPELINE_LAYOUT, info.layout);
    VkPipeline pipeline;
    assert_int_equal(
        vkCreateComputePipelines(kit->device, VK_NULL_HANDLE, 1, &info, NULL, &pipeline),
        VK_ERROR_UNKNOWN);
    assert_null(pipeline);
    assert_true(is_named);
    assert_int_equal(kit_destroy(kit), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(commands_follow_their_extensions),
        cmocka_unit_test(subpasses_merge_across_local_dependencies),
        KIT_TEST(the_command_buffers_locations_win),
        cmocka_unit_test(a_broken_module_is_reported_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
