/* A pass from its load to its store: clears, suspension, secondary command buffers and layers. */
#include "canvas.h"

#include "layers.vert.h"
#include "views.frag.h"

static const struct kit_graphics_params adding = {.blend = {&kit_blend_add}};

static VkClearValue clear_value(struct color color)
{
    return (VkClearValue){.color.float32 = {color.at[0], color.at[1], color.at[2], color.at[3]}};
}

/* Each pass builds on the last, in another area, and every other one is a render pass object. */
static void loads_and_stores_touch_only_the_render_area(void **state)
{
    struct kit *kit = *state;
    struct canvas *canvas =
        canvas_create(kit, (struct canvas_params){.format = VK_FORMAT_R16G16B16A16_SFLOAT});
    struct kit_attachment *attachment = &canvas->rendering.colors[0];
    struct kit_graphics_params params = adding;
    const struct kit_pipeline *pipelines[2] = {canvas_pipeline(canvas, params)};
    params.render_pass = kit_render_pass(kit, &canvas->rendering)->handle;
    pipelines[1] = canvas_pipeline(canvas, params);

    struct color *expected = canvas_blank(canvas);
    uint32_t seed = 1;
    for (uint32_t i = 0; i < 12; i++) {
        const VkRect2D area = canvas->rendering.area = i ? random_rect(&seed) : whole_canvas;
        const struct color color = random_color(&seed);
        attachment->load =
            (VkAttachmentLoadOp[]){VK_ATTACHMENT_LOAD_OP_CLEAR, VK_ATTACHMENT_LOAD_OP_LOAD,
                                   VK_ATTACHMENT_LOAD_OP_DONT_CARE}[i % 3];
        attachment->clear = clear_value(color);
        VkCommandBuffer cmd = canvas->cmd = kit_begin(kit);
        if (i % 2)
            kit_cmd_begin_render_pass(cmd, kit_render_pass(kit, &canvas->rendering),
                                      VK_SUBPASS_CONTENTS_INLINE);
        else
            kit_cmd_begin_rendering(cmd, &canvas->rendering);

        if (attachment->load == VK_ATTACHMENT_LOAD_OP_DONT_CARE)
            vkCmdClearAttachments(
                cmd, 1, &(VkClearAttachment){VK_IMAGE_ASPECT_COLOR_BIT, 0, attachment->clear}, 1,
                &(VkClearRect){area, 0, 1});
        if (attachment->load != VK_ATTACHMENT_LOAD_OP_LOAD)
            fill_rect(expected, area, color);
        kit_cmd_bind(cmd, pipelines[i % 2]);
        if (i < 9) /* the last of each load operation draws nothing */
            canvas_add_random_rects(canvas, &seed, expected);
        (i % 2 ? vkCmdEndRenderPass : vkCmdEndRendering)(cmd);
        kit_run(kit, cmd);
        assert_canvas(canvas, expected, 0, "after a pass");
    }
}

static void assert_stencil(const struct canvas *canvas, const struct color *expected)
{
    const uint8_t *stencil =
        kit_read_subresource(canvas->kit, canvas->depth,
                             (struct kit_subresource){.aspect = VK_IMAGE_ASPECT_STENCIL_BIT});
    for (uint32_t i = 0; i < PIXELS; i++)
        assert_near(stencil[i], expected[i].at[0], 0, "stencil of (%u, %u)", i % WIDTH, i / WIDTH);
}

static void depth_and_stencil_have_their_own_operations(void **state)
{
    const VkRect2D first = {{10, 5}, {185, 70}}, second = {{50, 33}, {60, 74}};
    struct canvas *canvas =
        canvas_create(*state, (struct canvas_params){.depth_format = VK_FORMAT_D24_UNORM_S8_UINT});
    struct kit_rendering *rendering = &canvas->rendering;
    canvas_begin(canvas, NULL);
    canvas_end(canvas);

    rendering->area = first;
    rendering->depth.clear.depthStencil = (VkClearDepthStencilValue){0.25f, 99};
    rendering->stencil.load = VK_ATTACHMENT_LOAD_OP_LOAD;
    canvas_begin(canvas, NULL);
    canvas_end(canvas);

    rendering->area = second;
    rendering->depth.load = VK_ATTACHMENT_LOAD_OP_LOAD;
    rendering->depth.store = VK_ATTACHMENT_STORE_OP_NONE;
    rendering->stencil.load = VK_ATTACHMENT_LOAD_OP_CLEAR;
    rendering->stencil.clear.depthStencil = (VkClearDepthStencilValue){0.5f, 7};
    canvas_begin(canvas, NULL);
    canvas_end(canvas);

    struct color *depth = canvas_blank(canvas), *stencil = canvas_blank(canvas);
    fill_rect(depth, whole_canvas, gray(1));
    fill_rect(depth, first, gray(0.25f));
    fill_rect(stencil, second, gray(7));
    assert_image(*state, canvas->depth, depth, 1e-6, "depth");
    assert_stencil(canvas, stencil);
}

static void clears_keep_their_place_among_draws(void **state)
{
    struct canvas *canvas =
        canvas_create(*state, (struct canvas_params){.depth_format = VK_FORMAT_D32_SFLOAT_S8_UINT});
    VkCommandBuffer cmd = canvas_begin(canvas, canvas_pipeline(canvas, adding));
    struct color *color = canvas_blank(canvas), *depth = canvas_blank(canvas),
                 *stencil = canvas_blank(canvas);
    fill_rect(depth, whole_canvas, gray(1));

    uint32_t seed = 2;
    for (uint32_t i = 0; i < 8; i++) {
        const struct color value = random_color(&seed);
        const VkImageAspectFlags aspect =
            i % 2 ? VK_IMAGE_ASPECT_DEPTH_BIT : VK_IMAGE_ASPECT_STENCIL_BIT;
        const VkClearAttachment clears[] = {{VK_IMAGE_ASPECT_COLOR_BIT, 0, clear_value(value)},
                                            {aspect, 0, {.depthStencil = {value.at[0], i}}}};
        VkClearRect rects[2];
        for (size_t r = 0; r < 2; r++) {
            rects[r] = (VkClearRect){random_rect(&seed), 0, 1};
            fill_rect(color, rects[r].rect, value);
            fill_rect(i % 2 ? depth : stencil, rects[r].rect, i % 2 ? value : gray((float)i));
        }
        /* A clear ignores the scissor. */
        vkCmdSetScissor(cmd, 0, 1, &(VkRect2D){.extent = {1, 1}});
        vkCmdClearAttachments(cmd, 2, clears, 2, rects);
        vkCmdSetScissor(cmd, 0, 1, &whole_canvas);
        canvas_add_random_rects(canvas, &seed, color);
    }
    canvas_end(canvas);
    assert_canvas(canvas, color, 0, "colour");
    assert_image(*state, canvas->depth, depth, 0, "depth");
    assert_stencil(canvas, stencil);
}

static void a_pass_resumes_in_the_next_command_buffer(void **state)
{
    static const VkRenderingFlags flags[] = {
        VK_RENDERING_SUSPENDING_BIT, VK_RENDERING_SUSPENDING_BIT | VK_RENDERING_RESUMING_BIT,
        VK_RENDERING_RESUMING_BIT};
    struct canvas *canvas = canvas_create(*state, (struct canvas_params){0});
    const struct kit_pipeline *pipeline = canvas_pipeline(canvas, adding);
    struct color *expected = canvas_blank(canvas);
    VkCommandBuffer cmds[KIT_COUNT(flags)];
    uint32_t seed = 3;
    for (size_t i = 0; i < KIT_COUNT(flags); i++) {
        canvas->rendering.flags = flags[i];
        cmds[i] = canvas_begin(canvas, pipeline);
        canvas_add_random_rects(canvas, &seed, expected);
        vkCmdEndRendering(cmds[i]);
        if (flags[i] & VK_RENDERING_SUSPENDING_BIT)
            KIT_CHECK(vkEndCommandBuffer(cmds[i]));
        else
            kit_end(cmds[i]);
    }
    kit_submit(*state, 0, cmds, KIT_COUNT(cmds));
    assert_canvas(canvas, expected, 0, "the three parts");
}

static void check_secondaries(struct kit *kit, bool pass_object)
{
    struct canvas *canvas = canvas_create(kit, (struct canvas_params){0});
    const struct kit_render_pass *pass = kit_render_pass(kit, &canvas->rendering);
    struct kit_graphics_params params = adding;
    params.render_pass = pass_object ? pass->handle : VK_NULL_HANDLE;
    const struct kit_pipeline *pipeline = canvas_pipeline(canvas, params);
    const VkCommandBufferInheritanceRenderingInfo formats = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_RENDERING_INFO,
        .colorAttachmentCount = 1,
        .pColorAttachmentFormats = &canvas->image->format,
        .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
    const VkCommandBufferInheritanceInfo inheritance = {
        .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_INHERITANCE_INFO,
        .pNext = pass_object ? NULL : &formats,
        .renderPass = params.render_pass};

    struct color *parts[2], *expected = canvas_blank(canvas);
    VkCommandBuffer secondaries[3];
    uint32_t seed = 4;
    for (size_t i = 0; i < 2; i++) {
        secondaries[i] = canvas->cmd =
            kit_begin_secondary(kit,
                                VK_COMMAND_BUFFER_USAGE_RENDER_PASS_CONTINUE_BIT |
                                    VK_COMMAND_BUFFER_USAGE_SIMULTANEOUS_USE_BIT,
                                &inheritance);
        kit_cmd_set_viewport(canvas->cmd, whole_canvas.extent, whole_canvas);
        kit_cmd_bind(canvas->cmd, pipeline);
        parts[i] = canvas_blank(canvas);
        canvas_add_random_rects(canvas, &seed, parts[i]);
        KIT_CHECK(vkEndCommandBuffer(canvas->cmd));
    }
    secondaries[2] = secondaries[0];
    for (uint32_t i = 0; i < 3 * PIXELS; i++)
        color_add(&expected[i % PIXELS], parts[i / PIXELS % 2][i % PIXELS]);

    VkCommandBuffer cmd = kit_begin(kit);
    canvas->rendering.flags = VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT;
    if (pass_object)
        kit_cmd_begin_render_pass(cmd, pass, VK_SUBPASS_CONTENTS_SECONDARY_COMMAND_BUFFERS);
    else
        kit_cmd_begin_rendering(cmd, &canvas->rendering);
    vkCmdExecuteCommands(cmd, KIT_COUNT(secondaries), secondaries);
    (pass_object ? vkCmdEndRenderPass : vkCmdEndRendering)(cmd);
    kit_run(kit, cmd);
    assert_canvas(canvas, expected, 0, pass_object ? "a render pass object" : "dynamic rendering");
}

static void secondary_command_buffers(void **state)
{
    check_secondaries(*state, false);
    check_secondaries(*state, true);
}

enum {
    LAYERS = 4,
    SHIFT = 25 /* pixels for each layer */
};

/* The layers outside the pass keep the first clear. */
static void check_layers(struct kit *kit, uint32_t layer_mask, bool multiview)
{
    const VkRect2D cleared = {{0, 60}, {WIDTH, 20}};
    struct canvas *canvas = canvas_create(
        kit, (struct canvas_params){.layers = LAYERS, .depth_format = VK_FORMAT_D16_UNORM});
    canvas_begin(canvas, NULL);
    canvas_end(canvas);

    const uint32_t layer_count = multiview ? 1 : __builtin_popcount(layer_mask);
    canvas->rendering.layers = layer_count;
    canvas->rendering.view_mask = multiview ? layer_mask : 0;
    canvas->rendering.colors[0].clear = clear_value(gray(0.5f));
    const struct kit_pipeline *pipeline = canvas_pipeline(
        canvas, (struct kit_graphics_params){.vertex = multiview ? &layers_vert_views
                                                                 : &layers_vert_instances,
                                             .fragment = &views_frag,
                                             .depth_test = VK_COMPARE_OP_LESS,
                                             .depth_write = true});
    VkCommandBuffer cmd = canvas_begin(canvas, pipeline);
    kit_cmd_push(cmd, pipeline, &(float){2.0f * SHIFT / WIDTH}, sizeof(float));
    const struct vertex triangle[] = {vertex_at(5, 10, 0.5, gray(1)),
                                      vertex_at(5, 400, 0.5, gray(1)),
                                      vertex_at(900, 10, 0.5, gray(1))};
    canvas_bind_vertices(canvas, triangle, 3);
    vkCmdDraw(cmd, 3, layer_count, 0, 0);
    vkCmdClearAttachments(cmd, 1,
                          &(VkClearAttachment){VK_IMAGE_ASPECT_COLOR_BIT, 0, clear_value(gray(9))},
                          1, &(VkClearRect){cleared, !multiview, 1});
    canvas_end(canvas);

    struct color *expected = canvas_blank(canvas);
    for (int32_t layer = 0; layer < LAYERS; layer++) {
        struct color *picture = &expected[layer * PIXELS];
        if (!(layer_mask >> layer & 1))
            continue;
        fill_rect(picture, whole_canvas, gray(0.5f));
        fill_rect(picture, (VkRect2D){{5 + SHIFT * layer, 10}, {WIDTH, HEIGHT}},
                  gray(multiview ? 1 + (float)layer : 1));
        if (multiview || layer == 1)
            fill_rect(picture, cleared, gray(9));
    }
    assert_canvas(canvas, expected, 0, "the layers");
}

static void the_vertex_shader_chooses_the_layer(void **state)
{
    check_layers(*state, 0x7, false);
}

static void multiview_draws_each_view_of_the_mask(void **state)
{
    check_layers(*state, 0x3, true);
    check_layers(*state, 0xa, true);
}

/* Most cells have nothing to do but the clear of their depth. */
static void untouched_pixels_are_kept_or_cleared(void **state)
{
    (void)state;
    const char *const flags[] = {"", "noskip"};
    const VkRect2D drawn = {{60, 3}, {9, 5}}, cleared = {{190, 100}, {4, 4}};
    for (size_t i = 0; i < KIT_COUNT(flags); i++) {
        struct kit *kit = test_kit_with_flags((struct test_settings){0}, flags[i]);
        struct canvas *canvas =
            canvas_create(kit, (struct canvas_params){.depth_format = VK_FORMAT_D32_SFLOAT});
        const struct kit_pipeline *pipeline = canvas_pipeline(canvas, adding);
        struct color *expected = canvas_blank(canvas), *depths = canvas_blank(canvas);
        canvas_begin(canvas, pipeline);
        canvas_add_random_rects(canvas, &(uint32_t){1}, expected);
        canvas_end(canvas);

        canvas->rendering.colors[0].load = VK_ATTACHMENT_LOAD_OP_LOAD;
        canvas->rendering.depth.clear.depthStencil.depth = 0.25f;
        VkCommandBuffer cmd = canvas_begin(canvas, pipeline);
        canvas_draw_rect(canvas, drawn, 0.5f, gray(2), false);
        vkCmdClearAttachments(
            cmd, 1, &(VkClearAttachment){VK_IMAGE_ASPECT_COLOR_BIT, 0, clear_value(gray(3))}, 1,
            &(VkClearRect){cleared, 0, 1});
        canvas_end(canvas);

        add_rect(expected, drawn, gray(2));
        fill_rect(expected, cleared, gray(3));
        fill_rect(depths, whole_canvas, (struct color){{0.25f, 0, 0, 1}});
        assert_canvas(canvas, expected, 0, "colour");
        assert_image(kit, canvas->depth, depths, 0, "depth");
        test_finish(kit);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(loads_and_stores_touch_only_the_render_area),
        KIT_TEST(depth_and_stencil_have_their_own_operations),
        KIT_TEST(clears_keep_their_place_among_draws),
        cmocka_unit_test(untouched_pixels_are_kept_or_cleared),
        KIT_TEST(a_pass_resumes_in_the_next_command_buffer),
        KIT_TEST(secondary_command_buffers),
        KIT_TEST(the_vertex_shader_chooses_the_layer),
        KIT_TEST(multiview_draws_each_view_of_the_mask),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
