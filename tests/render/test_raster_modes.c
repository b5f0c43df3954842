/* Extensions of the rasterisation state: provoking vertex, Bresenham lines and depth clipping. */
#include "reference.h"

static int create_kit(void **state)
{
    static const char *const extensions[] = {VK_EXT_PROVOKING_VERTEX_EXTENSION_NAME,
                                             VK_EXT_LINE_RASTERIZATION_EXTENSION_NAME,
                                             VK_EXT_DEPTH_CLIP_ENABLE_EXTENSION_NAME, NULL};
    VkPhysicalDeviceProvokingVertexFeaturesEXT provoking = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROVOKING_VERTEX_FEATURES_EXT};
    VkPhysicalDeviceLineRasterizationFeaturesEXT lines = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LINE_RASTERIZATION_FEATURES_EXT,
        .pNext = &provoking};
    VkPhysicalDeviceDepthClipEnableFeaturesEXT clip = {
        .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DEPTH_CLIP_ENABLE_FEATURES_EXT, .pNext = &lines};
    *state = test_kit(&(struct kit_options){.extensions = extensions, .features = &clip});
    return 0;
}

static void extend_rasterization(VkGraphicsPipelineCreateInfo *info, void *extension)
{
    ((VkPipelineRasterizationStateCreateInfo *)info->pRasterizationState)->pNext = extension;
}

static void the_last_vertex_provokes(void **state)
{
    enum {
        VERTICES = 40
    };
    VkPipelineRasterizationProvokingVertexStateCreateInfoEXT last = {
        VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT, NULL,
        VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT};
    for (uint32_t is_fan = 0, seed = 3; is_fan < 2; is_fan++) {
        struct canvas *canvas = canvas_create(*state, (struct canvas_params){0});
        struct color *expected = canvas_blank(canvas);
        struct vertex vertices[VERTICES];
        for (uint32_t i = 0; i < VERTICES; i++) {
            const double x = test_random_below(&seed, WIDTH), y = test_random_below(&seed, HEIGHT);
            vertices[i] = vertex_at(x, y, 0, random_color(&seed));
            if (i < 2)
                continue;
            const bool turns = !is_fan && i % 2;
            const struct vertex triangle[] = {vertices[i], vertices[is_fan ? 0 : i - 2 + turns],
                                              vertices[i - 1 - turns]};
            if (triangle_from(triangle).front)
                rasterize_exactly(expected, 1, triangle, 3, color_add);
        }
        const struct kit_graphics_params params = {
            .topology =
                is_fan ? VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN : VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
            .cull = VK_CULL_MODE_BACK_BIT,
            .blend = {&kit_blend_add},
            .adjust = extend_rasterization,
            .adjust_data = &last};
        canvas_render(canvas, canvas_pipeline(canvas, params), vertices, VERTICES);
        assert_canvas(canvas, expected, 0, is_fan ? "fan" : "strip");
    }
}

static void bresenham_lines_cover_one_whole_pixel_in_each_column(void **state)
{
    enum {
        SAMPLES = 4,
        X0 = 10,
        X1 = 150,
        Y0 = 20
    };
    const double slope = 0.6;
    VkPipelineRasterizationLineStateCreateInfoEXT bresenham = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO_EXT,
        .lineRasterizationMode = VK_LINE_RASTERIZATION_MODE_BRESENHAM_EXT};
    struct canvas *canvas = canvas_create(*state, (struct canvas_params){.samples = SAMPLES});
    const struct kit_graphics_params params = {.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
                                               .adjust = extend_rasterization,
                                               .adjust_data = &bresenham};
    const struct vertex ends[] = {vertex_at(X0, Y0, 0, gray(1)),
                                  vertex_at(X1, Y0 + slope * (X1 - X0), 0, gray(1))};
    canvas_render(canvas, canvas_pipeline(canvas, params), ends, 2);

    struct color *expected = canvas_blank(canvas);
    for (uint32_t x = X0; x < X1; x++) {
        for (uint32_t sample = 0; sample < SAMPLES; sample++)
            expected[((uint32_t)(Y0 + slope * (x + 0.5 - X0)) * WIDTH + x) * SAMPLES + sample] =
                gray(1);
    }
    assert_canvas(canvas, expected, 0, "line");
}

static void depth_clipping_is_apart_from_clamping(void **state)
{
    for (VkBool32 clips = 0; clips < 2; clips++) {
        VkPipelineRasterizationDepthClipStateCreateInfoEXT clip = {
            .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_DEPTH_CLIP_STATE_CREATE_INFO_EXT,
            .depthClipEnable = clips};
        struct canvas *canvas = canvas_create(*state, (struct canvas_params){0});
        canvas_begin(canvas, canvas_pipeline(canvas, (struct kit_graphics_params){
                                                         .depth_clamp = clips,
                                                         .adjust = extend_rasterization,
                                                         .adjust_data = &clip}));
        canvas_draw_rect(canvas, whole_canvas, 0.5f, gray(1), false);
        canvas_draw_rect(canvas, whole_canvas, 1.5f, gray(2), false);
        canvas_end(canvas);

        struct color *expected = canvas_blank(canvas);
        fill_rect(expected, whole_canvas, gray(clips ? 1 : 2));
        assert_canvas(canvas, expected, 0, clips ? "clipped" : "not clipped");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_last_vertex_provokes),
        cmocka_unit_test(bresenham_lines_cover_one_whole_pixel_in_each_column),
        cmocka_unit_test(depth_clipping_is_apart_from_clamping),
    };
    return cmocka_run_group_tests(tests, create_kit, test_destroy_kit);
}
