/* VK_EXT_attachment_feedback_loop_layout: a draw samples the attachment that it draws to. */
#include "extended_kit.h"

#include "feedback_loop.frag.h"

enum {
    WIDTH = 150,
    HEIGHT = 70,
    CLEARED = 5,
    DRAWS = 3
};

static const VkImageLayout layout = VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT;

static void allow_feedback(VkGraphicsPipelineCreateInfo *info, void *data)
{
    (void)data;
    info->flags |= VK_PIPELINE_CREATE_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT;
}

static void barrier(VkCommandBuffer cmd, const struct kit_image *image, VkImageLayout from,
                    VkImageLayout to)
{
    const VkAccessFlags2 access = VK_ACCESS_2_MEMORY_READ_BIT | VK_ACCESS_2_MEMORY_WRITE_BIT;
    const VkPipelineStageFlags2 stages = from == to
                                             ? VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT |
                                                   VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT
                                             : VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT;
    const VkImageMemoryBarrier2 change = {
        VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
        NULL,
        stages,
        access,
        stages,
        access,
        from,
        to,
        .image = image->handle,
        .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    const VkDependencyFlags in_pass =
        VK_DEPENDENCY_BY_REGION_BIT | VK_DEPENDENCY_FEEDBACK_LOOP_BIT_EXT;
    vkCmdPipelineBarrier2(cmd, &(VkDependencyInfo){.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                                   .dependencyFlags = from == to ? in_pass : 0,
                                                   .imageMemoryBarrierCount = 1,
                                                   .pImageMemoryBarriers = &change});
}

static void each_draw_samples_the_one_before(void **state)
{
    struct kit *kit = *state;
    const struct kit_image *image = kit_image(
        kit, &(struct kit_image_params){.format = VK_FORMAT_R32_UINT,
                                        .width = WIDTH,
                                        .height = HEIGHT,
                                        .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                                                 VK_IMAGE_USAGE_SAMPLED_BIT |
                                                 VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT});
    struct kit_binding texture =
        KIT_TEXTURE(image, kit_sampler(kit, &(struct kit_sampler_params){0}));
    texture.layout = layout;
    const struct kit_pipeline *pipeline =
        kit_graphics(kit, &(struct kit_graphics_params){
                              .fragment = &feedback_loop_frag,
                              .sets = {kit_set(kit, &texture, 1)},
                              .rendering = &(struct kit_rendering){.colors = {{.image = image}}},
                              .adjust = allow_feedback});
    const VkRenderingAttachmentInfo color = {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                             .imageView = image->view,
                                             .imageLayout = layout,
                                             .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                             .clearValue.color.uint32 = {CLEARED}};
    const VkRect2D area = {.extent = {WIDTH, HEIGHT}};

    VkCommandBuffer cmd = kit_begin(kit);
    barrier(cmd, image, VK_IMAGE_LAYOUT_UNDEFINED, layout);
    vkCmdBeginRendering(cmd, &(VkRenderingInfo){.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                                .renderArea = area,
                                                .layerCount = 1,
                                                .colorAttachmentCount = 1,
                                                .pColorAttachments = &color});
    kit_cmd_set_viewport(cmd, area.extent, area);
    kit_cmd_bind(cmd, pipeline);
    for (uint32_t draw = 0; draw < DRAWS; draw++) {
        barrier(cmd, image, layout, layout);
        vkCmdDraw(cmd, 3, 1, 0, 0);
    }
    vkCmdEndRendering(cmd);
    barrier(cmd, image, layout, VK_IMAGE_LAYOUT_GENERAL);
    kit_run(kit, cmd);

    const uint32_t *texels = kit_read_image(kit, image);
    for (uint32_t i = 0; i < WIDTH * HEIGHT; i++) {
        uint32_t expected = CLEARED;
        for (uint32_t draw = 0; draw < DRAWS; draw++)
            expected = 3 * expected + i % WIDTH + 1000 * (i / WIDTH);
        assert_int_equal(texels[i], expected);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {EXTENDED_TEST(each_draw_samples_the_one_before)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
