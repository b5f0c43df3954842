/* Fragments read what earlier draws left at their pixel: in subpasses, and with local read. */
#include "canvas.h"

#include "feedback.frag.h"
#include "read_inputs.frag.h"

static const struct color tint = {{1, 2, 0.5f, 4}};

/* A first step draws into `scene` and its depth, and a second combines them into `result`. */
struct two_steps {
    struct canvas *scene, *result;
    struct kit_graphics_params first, second;
};

static struct two_steps prepare(struct kit *kit)
{
    struct canvas *scene =
        canvas_create(kit, (struct canvas_params){.format = VK_FORMAT_R16G16B16A16_SFLOAT,
                                                  .depth_format = VK_FORMAT_D32_SFLOAT});
    return (struct two_steps){.scene = scene,
                              .result = canvas_create(kit, (struct canvas_params){0}),
                              .first = {.blend = {&kit_blend_add}, .depth_write = true},
                              .second = {.fragment = &read_inputs_frag,
                                         .sets = {KIT_SET(kit, KIT_INPUT_ATTACHMENT(scene->image),
                                                          KIT_INPUT_ATTACHMENT(scene->depth))}}};
}

static const struct color *draw_first_step(const struct two_steps *steps)
{
    struct color *drawn = canvas_blank(steps->scene), *expected = canvas_blank(steps->scene);
    uint32_t seed = 1;
    kit_cmd_bind(steps->scene->cmd, canvas_pipeline(steps->scene, steps->first));
    canvas_add_random_rects(steps->scene, &seed, drawn);
    for (uint32_t i = 0; i < PIXELS; i++) {
        for (size_t k = 0; k < 4; k++)
            expected[i].at[k] = drawn[i].at[3 - k] * tint.at[k] + (drawn[i].at[0] > 0 ? 0.5f : 1);
    }
    return expected;
}

static void draw_second_step(const struct two_steps *steps)
{
    kit_cmd_bind(steps->scene->cmd, canvas_pipeline(steps->scene, steps->second));
    canvas_draw_rect(steps->scene, whole_canvas, 0, tint, false);
}

static struct kit_render_pass two_subpasses(struct kit *kit, const struct two_steps *steps,
                                            VkDependencyFlags dependency_flags)
{
    const struct kit_image *images[] = {steps->scene->image, steps->scene->depth,
                                        steps->result->image};
    VkAttachmentDescription attachments[3];
    VkAttachmentReference references[3];
    VkImageView views[3];
    for (uint32_t i = 0; i < 3; i++) {
        attachments[i] = (VkAttachmentDescription){
            .format = images[i]->format,
            .samples = VK_SAMPLE_COUNT_1_BIT,
            .loadOp = i < 2 ? VK_ATTACHMENT_LOAD_OP_CLEAR : VK_ATTACHMENT_LOAD_OP_DONT_CARE,
            .storeOp = i < 2 ? VK_ATTACHMENT_STORE_OP_DONT_CARE : VK_ATTACHMENT_STORE_OP_STORE,
            .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
        references[i] = (VkAttachmentReference){i, VK_IMAGE_LAYOUT_GENERAL};
        views[i] = images[i]->view;
    }
    const VkSubpassDescription subpasses[] = {
        {.colorAttachmentCount = 1,
         .pColorAttachments = &references[0],
         .pDepthStencilAttachment = &references[1]},
        {.inputAttachmentCount = 2,
         .pInputAttachments = references,
         .colorAttachmentCount = 1,
         .pColorAttachments = &references[2]},
    };
    const VkSubpassDependency dependency = {
        .dstSubpass = 1,
        .srcStageMask = VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT |
                        VK_PIPELINE_STAGE_LATE_FRAGMENT_TESTS_BIT,
        .dstStageMask = VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
        .srcAccessMask =
            VK_ACCESS_COLOR_ATTACHMENT_WRITE_BIT | VK_ACCESS_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT,
        .dstAccessMask = VK_ACCESS_INPUT_ATTACHMENT_READ_BIT,
        .dependencyFlags = dependency_flags};
    const VkRenderPassCreateInfo info = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO,
                                         .attachmentCount = 3,
                                         .pAttachments = attachments,
                                         .subpassCount = 2,
                                         .pSubpasses = subpasses,
                                         .dependencyCount = 1,
                                         .pDependencies = &dependency};
    struct kit_render_pass pass = {
        .rendering = {.extent = whole_canvas.extent, .area = whole_canvas},
        .clears[1].depthStencil.depth = 1,
        .clear_count = 2};
    KIT_CHECK(vkCreateRenderPass(kit->device, &info, NULL, &pass.handle));
    KIT_OWN(kit, RENDER_PASS, pass.handle);
    pass.framebuffer = kit_framebuffer(kit, pass.handle, (VkExtent3D){WIDTH, HEIGHT, 1}, views, 3);
    return pass;
}

/* Without BY_REGION the subpasses do not merge, so the inputs must survive their DONT_CARE. */
static void a_subpass_reads_the_one_before(void **state)
{
    static const VkDependencyFlags flags[] = {VK_DEPENDENCY_BY_REGION_BIT, 0};
    for (size_t i = 0; i < KIT_COUNT(flags); i++) {
        struct two_steps steps = prepare(*state);
        const struct kit_render_pass pass = two_subpasses(*state, &steps, flags[i]);
        steps.first.render_pass = steps.second.render_pass = pass.handle;
        steps.second.subpass = 1;

        VkCommandBuffer cmd = steps.scene->cmd = kit_begin(*state);
        kit_cmd_begin_render_pass(cmd, &pass, VK_SUBPASS_CONTENTS_INLINE);
        const struct color *expected = draw_first_step(&steps);
        vkCmdNextSubpass(cmd, VK_SUBPASS_CONTENTS_INLINE);
        draw_second_step(&steps);
        vkCmdEndRenderPass(cmd);
        kit_run(*state, cmd);
        assert_canvas(steps.result, expected, 0, flags[i] ? "merged" : "not merged");
    }
}

static void wait_for_attachments(VkCommandBuffer cmd)
{
    kit_cmd_region_barrier(
        cmd,
        VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT |
            VK_PIPELINE_STAGE_2_LATE_FRAGMENT_TESTS_BIT,
        VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT | VK_ACCESS_2_DEPTH_STENCIL_ATTACHMENT_WRITE_BIT,
        VK_PIPELINE_STAGE_2_FRAGMENT_SHADER_BIT, VK_ACCESS_2_INPUT_ATTACHMENT_READ_BIT);
}

/* The scene is attachment 1, yet location 0 of the first step and input 0 of the second. */
static void local_read_follows_the_remapping(void **state)
{
    struct kit *kit = *state;
    KIT_REQUIRE(kit, local_read.dynamicRenderingLocalRead);
    struct two_steps steps = prepare(kit);
    struct kit_rendering *rendering = &steps.scene->rendering;
    rendering->colors[1] = rendering->colors[0];
    rendering->colors[1].store = rendering->depth.store = VK_ATTACHMENT_STORE_OP_DONT_CARE;
    rendering->colors[0] = steps.result->rendering.colors[0];

    const uint32_t second_only[] = {VK_ATTACHMENT_UNUSED, 0}, depth_index = 1;
    VkRenderingAttachmentLocationInfoKHR locations = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO_KHR,
        .colorAttachmentCount = 2,
        .pColorAttachmentLocations = second_only};
    const VkRenderingInputAttachmentIndexInfoKHR indices = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_INPUT_ATTACHMENT_INDEX_INFO_KHR,
        .colorAttachmentCount = 2,
        .pColorAttachmentInputIndices = second_only,
        .pDepthInputAttachmentIndex = &depth_index};
    steps.first.next = &locations;
    steps.first.blend[1] = &kit_blend_add;
    steps.second.next = &indices;
    steps.second.blend[1] = &kit_blend_keep;

    VkCommandBuffer cmd = canvas_begin(steps.scene, NULL);
    kit->vkCmdSetRenderingAttachmentLocationsKHR(cmd, &locations);
    const struct color *expected = draw_first_step(&steps);
    wait_for_attachments(cmd);
    locations.pColorAttachmentLocations = NULL;
    kit->vkCmdSetRenderingAttachmentLocationsKHR(cmd, &locations);
    kit->vkCmdSetRenderingInputAttachmentIndicesKHR(cmd, &indices);
    draw_second_step(&steps);
    canvas_end(steps.scene);
    assert_canvas(steps.result, expected, 0, "the second step");
}

static void local_read_of_the_attachment_being_drawn(void **state)
{
    struct kit *kit = *state;
    KIT_REQUIRE(kit, local_read.dynamicRenderingLocalRead);
    struct canvas *canvas = canvas_create(kit, (struct canvas_params){0});
    const struct kit_graphics_params params = {
        .fragment = &feedback_frag, .sets = {KIT_SET(kit, KIT_INPUT_ATTACHMENT(canvas->image))}};
    VkCommandBuffer cmd = canvas_begin(canvas, canvas_pipeline(canvas, params));
    struct color *expected = canvas_blank(canvas);
    uint32_t seed = 2;
    for (int draw = 0; draw < 20; draw++) {
        const VkRect2D rect = random_rect(&seed);
        const struct color color = random_color(&seed);
        wait_for_attachments(cmd);
        canvas_draw_rect(canvas, rect, 0, color, false);
        for (uint32_t i = 0; i < PIXELS; i++) {
            const struct color was = expected[i];
            for (size_t k = 0; k < 4 && rect_contains(rect, i); k++)
                expected[i].at[k] = was.at[(k + 1) % 4] + color.at[k];
        }
    }
    canvas_end(canvas);
    assert_canvas(canvas, expected, 0, "the feedback");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(a_subpass_reads_the_one_before),
        KIT_TEST(local_read_follows_the_remapping),
        KIT_TEST(local_read_of_the_attachment_being_drawn),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
