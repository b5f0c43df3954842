/* Geometry shaders, several viewports, and transform feedback. */
#include "canvas.h"

#include <string.h>

#include "boxes.geom.h"
#include "captured.vert.h"
#include "captured_struct.vert.h"

static void use_two_viewports(VkGraphicsPipelineCreateInfo *info, void *data)
{
    (void)data;
    VkPipelineViewportStateCreateInfo *state =
        (VkPipelineViewportStateCreateInfo *)info->pViewportState;
    state->viewportCount = state->scissorCount = 2;
}

static void emitted_strips_keep_their_order_and_viewport(void **state)
{
    enum {
        POINTS = 1500,
        SHIFT = 7
    };
    struct canvas *canvas = canvas_create(*state, (struct canvas_params){0});
    const struct kit_pipeline *pipeline =
        canvas_pipeline(canvas, (struct kit_graphics_params){.geometry = &boxes_geom,
                                                             .points = true,
                                                             .cull = VK_CULL_MODE_BACK_BIT,
                                                             .adjust = use_two_viewports});
    const VkRect2D scissors[] = {whole_canvas, {{30, 20}, {100, 50}}};

    static struct vertex points[POINTS];
    struct color *expected = canvas_blank(canvas);
    for (uint32_t i = 0, seed = 5; i < POINTS; i++) {
        const VkOffset2D at = {(int32_t)test_random_below(&seed, WIDTH - 30),
                               (int32_t)test_random_below(&seed, HEIGHT - 20)};
        const uint32_t boxes = test_random_below(&seed, 4);
        const float red = random_color(&seed).at[0];
        points[i] = vertex_at(at.x, at.y, 0, (struct color){{red, 0, 0, (float)boxes}});
        for (int32_t viewport = 0; viewport < 2; viewport++) {
            for (int32_t box = 0; box < (int32_t)boxes; box++)
                fill_rect(expected,
                          intersect((VkRect2D){{at.x + 5 * box + SHIFT * viewport, at.y}, {3, 4}},
                                    scissors[viewport]),
                          (struct color){{red, (float)i, (float)box, (float)viewport}});
        }
    }

    VkCommandBuffer cmd = canvas_begin(canvas, pipeline);
    vkCmdSetViewport(cmd, 1, 1, &(VkViewport){SHIFT, 0, WIDTH, HEIGHT, 0, 1});
    vkCmdSetScissor(cmd, 0, 2, scissors);
    kit_cmd_push(cmd, pipeline, (const float[]){2.0f / WIDTH, 2.0f / HEIGHT}, 2 * sizeof(float));
    canvas_draw(canvas, points, POINTS);
    canvas_end(canvas);
    assert_canvas(canvas, expected, 0, "boxes");
}

static int create_capturing_kit(void **state)
{
    VkPhysicalDeviceTransformFeedbackFeaturesEXT features = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TRANSFORM_FEEDBACK_FEATURES_EXT};
    *state = test_kit(&(struct kit_options){
        .extensions = (const char *const[]){VK_EXT_TRANSFORM_FEEDBACK_EXTENSION_NAME, NULL},
        .features = &features});
    return 0;
}

static void capture_stops_at_the_last_whole_primitive(void **state)
{
    enum {
        VERTICES = 2002,
        TRIANGLES = VERTICES - 2,
        FITTING = TRIANGLES + 700,
        WORDS = 3,
        UNTOUCHED = 0x55555555
    };
    struct kit *kit = *state;
    const VkDeviceSize size_B = sizeof(uint32_t[WORDS]) * (3 * FITTING + 2);
    const struct kit_buffer *captured = kit_buffer(
        kit, &(struct kit_buffer_params){
                 .size_B = size_B, .usage = VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT});
    const struct kit_buffer *counter = kit_buffer(
        kit, &(struct kit_buffer_params){
                 .size_B = 4, .usage = VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT});
    memset(captured->data, UNTOUCHED & 0xff, size_B);

    struct canvas *canvas = canvas_create(kit, (struct canvas_params){0});
    const struct kit_graphics_params params = {.vertex = &captured_vert,
                                               .rendering = &canvas->rendering,
                                               .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
                                               .rasterizer_discard = true};
    VkCommandBuffer cmd = canvas_begin(canvas, kit_graphics(kit, &params));
    KIT_COMMAND(kit, vkCmdBindTransformFeedbackBuffersEXT)(cmd, 0, 1, &captured->handle,
                                                           &(VkDeviceSize){0}, NULL);
    vkCmdDraw(cmd, 3, 1, 0, 9); /* not captured */
    KIT_COMMAND(kit, vkCmdBeginTransformFeedbackEXT)(cmd, 0, 0, NULL, NULL);
    vkCmdDraw(cmd, VERTICES, 2, 0, 0);
    KIT_COMMAND(kit, vkCmdEndTransformFeedbackEXT)(cmd, 0, 1, &counter->handle, NULL);
    canvas_end(canvas);

    assert_int_equal(*(const uint32_t *)counter->data, sizeof(uint32_t[WORDS]) * 3 * FITTING);
    const uint32_t *words = captured->data;
    for (uint32_t i = 0; i < 3 * FITTING + 2; i++, words += WORDS) {
        const uint32_t triangle = i / 3 % TRIANGLES;
        const uint32_t corners[] = {triangle, triangle + 1 + triangle % 2,
                                    triangle + 2 - triangle % 2};
        assert_word(words[0], UNTOUCHED, "padding of vertex %u", i);
        assert_word(words[1], i < 3 * FITTING ? corners[i % 3] : UNTOUCHED, "index of vertex %u",
                    i);
        assert_word(words[2], i < 3 * FITTING ? i / 3 / TRIANGLES : UNTOUCHED,
                    "instance of vertex %u", i);
    }
}

static void structures_with_wide_members_are_padded(void **state)
{
    static const uint32_t expected[] = {1, 0, 2, 0, 3, 4, 5, 0, 6, 0};
    struct kit *kit = *state;
    const struct kit_buffer *captured = kit_buffer(
        kit,
        &(struct kit_buffer_params){.size_B = 2 * sizeof(expected),
                                    .usage = VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT});
    struct canvas *canvas = canvas_create(kit, (struct canvas_params){0});
    const struct kit_graphics_params params = {.vertex = &captured_struct_vert,
                                               .rendering = &canvas->rendering,
                                               .topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
                                               .rasterizer_discard = true};
    VkCommandBuffer cmd = canvas_begin(canvas, kit_graphics(kit, &params));
    KIT_COMMAND(kit, vkCmdBindTransformFeedbackBuffersEXT)(cmd, 0, 1, &captured->handle,
                                                           &(VkDeviceSize){0}, NULL);
    KIT_COMMAND(kit, vkCmdBeginTransformFeedbackEXT)(cmd, 0, 0, NULL, NULL);
    vkCmdDraw(cmd, 2, 1, 0, 0);
    KIT_COMMAND(kit, vkCmdEndTransformFeedbackEXT)(cmd, 0, 0, NULL, NULL);
    canvas_end(canvas);
    assert_memory_equal(captured->data, expected, sizeof(expected));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(emitted_strips_keep_their_order_and_viewport),
        cmocka_unit_test_setup_teardown(capture_stops_at_the_last_whole_primitive,
                                        create_capturing_kit, test_destroy_kit),
        cmocka_unit_test_setup_teardown(structures_with_wide_members_are_padded,
                                        create_capturing_kit, test_destroy_kit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
