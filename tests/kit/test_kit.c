/* The kit is valid Vulkan and does what it says, on a driver other than the one it will test. */
#include "test_support.h"

#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "flat.frag.h"
#include "flat.vert.h"
#include "scale.comp.h"
#include "textured.frag.h"

enum {
    SIZE = 8
};

static void compute_gets_constants_and_descriptor_arrays(void **state)
{
    struct kit *kit = *state;
    const uint32_t input[] = {1, 2, 3, 4}, operand = 10;
    const struct kit_buffer *from = kit_buffer_with(kit, input, sizeof(input));
    const struct kit_buffer *to = kit_buffer_with(kit, NULL, sizeof(input));
    const struct kit_set *set =
        KIT_SET(kit, KIT_STORAGE_BUFFER(from),
                {.type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, .buffer = to, .same_binding = true});

    const struct kit_shader *shaders[] = {&scale_comp_add, &scale_comp_multiply};
    const uint32_t expected[][4] = {{111, 112, 113, 114}, {110, 120, 130, 140}};
    for (size_t i = 0; i < KIT_COUNT(shaders); i++) {
        const struct kit_compute_params params = {
            .shader = shaders[i], .sets = {set}, .constants = KIT_CONSTANTS(4, 100)};
        const struct kit_pipeline *pipeline = kit_compute(kit, &params);
        VkCommandBuffer cmd = kit_begin(kit);
        kit_cmd_bind(cmd, pipeline);
        kit_cmd_push(cmd, pipeline, &operand, sizeof(operand));
        vkCmdDispatch(cmd, 1, 1, 1);
        kit_run(kit, cmd);
        assert_memory_equal(to->data, expected[i], sizeof(input));
    }
}

static void mipmaps_average_each_layer(void **state)
{
    struct kit *kit = *state;
    const uint8_t texels[2][4] = {{0, 40, 80, 120}, {200, 200, 100, 100}};
    const struct kit_image_params params = {.format = VK_FORMAT_R8_UNORM,
                                            .width = 2,
                                            .height = 2,
                                            .layers = 2,
                                            .levels = 2,
                                            .data = texels};
    const struct kit_image *image = kit_image(kit, &params);

    assert_memory_equal(kit_read_image(kit, image), texels, sizeof(texels));
    const uint8_t *smallest =
        kit_read_subresource(kit, image, (struct kit_subresource){.level = 1});
    assert_in_range(smallest[0], 59, 61);
    assert_in_range(smallest[1], 149, 151);
}

static void the_default_vertex_shader_covers_the_target(void **state)
{
    struct kit *kit = *state;
    uint8_t texels[SIZE * SIZE * 4];
    for (size_t i = 0; i < sizeof(texels); i++)
        texels[i] = (uint8_t)i;
    const struct kit_image *source =
        kit_image(kit, &(struct kit_image_params){.width = SIZE, .height = SIZE, .data = texels});
    const struct kit_image *target =
        kit_image(kit, &(struct kit_image_params){.width = SIZE, .height = SIZE});
    VkSampler sampler = kit_sampler(kit, &(struct kit_sampler_params){0});
    const struct kit_rendering rendering = {.colors = {{.image = target}}};
    const struct kit_graphics_params params = {.fragment = &textured_frag,
                                               .sets = {KIT_SET(kit, KIT_TEXTURE(source, sampler))},
                                               .rendering = &rendering};

    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_begin_rendering(cmd, &rendering);
    kit_cmd_bind(cmd, kit_graphics(kit, &params));
    vkCmdDraw(cmd, 3, 1, 0, 0);
    vkCmdEndRendering(cmd);
    kit_run(kit, cmd);
    assert_pictures_match(kit_read_picture(kit, target), (struct kit_picture){SIZE, SIZE, texels},
                          0, 0);
}

/* Adds three quads over the left half; the second fails the depth test. */
static void draw_quads(struct kit *kit, const struct kit_rendering *rendering, bool pass_object)
{
    const float corners[][2] = {{-1, -1}, {0, -1}, {-1, 1}, {0, 1}};
    const struct quad {
        float depth;
        uint8_t color[4];
    } quads[] = {{0.5f, {10, 0, 0, 0}}, {0.75f, {0, 20, 0, 0}}, {0.25f, {0, 0, 30, 0}}};
    const VkBuffer buffers[] = {kit_buffer_with(kit, corners, sizeof(corners))->handle,
                                kit_buffer_with(kit, quads, sizeof(quads))->handle};
    const struct kit_render_pass *pass = pass_object ? kit_render_pass(kit, rendering) : NULL;
    const struct kit_graphics_params params = {
        .vertex = &flat_vert,
        .fragment = &flat_frag,
        .rendering = rendering,
        .render_pass = pass ? pass->handle : VK_NULL_HANDLE,
        .attributes = {{VK_FORMAT_R32G32_SFLOAT, 0, false},
                       {VK_FORMAT_R32_SFLOAT, offsetof(struct quad, depth), true},
                       {VK_FORMAT_R8G8B8A8_UNORM, offsetof(struct quad, color), true}},
        .vertex_stride_B = sizeof(corners[0]),
        .instance_stride_B = sizeof(quads[0]),
        .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
        .depth_test = VK_COMPARE_OP_LESS,
        .depth_write = true,
        .stencil = &(VkStencilOpState){.passOp = VK_STENCIL_OP_INCREMENT_AND_CLAMP,
                                       .compareOp = VK_COMPARE_OP_ALWAYS,
                                       .writeMask = 0xff},
        .blend = {&kit_blend_add},
    };

    VkCommandBuffer cmd = kit_begin(kit);
    if (pass)
        kit_cmd_begin_render_pass(cmd, pass, VK_SUBPASS_CONTENTS_INLINE);
    else
        kit_cmd_begin_rendering(cmd, rendering);
    kit_cmd_bind(cmd, kit_graphics(kit, &params));
    vkCmdBindVertexBuffers(cmd, 0, 2, buffers, (const VkDeviceSize[]){0, 0});
    vkCmdDraw(cmd, KIT_COUNT(corners), KIT_COUNT(quads), 0, 0);
    if (pass)
        vkCmdEndRenderPass(cmd);
    else
        vkCmdEndRendering(cmd);
    kit_run(kit, cmd);
}

static void check_quads(struct kit *kit, VkSampleCountFlagBits samples, bool pass_object)
{
    const bool resolved = samples != VK_SAMPLE_COUNT_1_BIT;
    struct kit_image_params color = {.width = SIZE, .height = SIZE};
    struct kit_image_params depth = {
        .format = VK_FORMAT_D32_SFLOAT_S8_UINT, .width = SIZE, .height = SIZE};
    const struct kit_image *final_color = kit_image(kit, &color),
                           *final_depth = kit_image(kit, &depth);
    color.samples = depth.samples = samples;

    struct kit_rendering rendering = {
        .colors = {{.image = resolved ? kit_image(kit, &color) : final_color,
                    .load = VK_ATTACHMENT_LOAD_OP_CLEAR,
                    .clear.color.float32 = {0, 0, 0, 1},
                    .resolve = resolved ? final_color : NULL}},
        .depth = {.image = resolved ? kit_image(kit, &depth) : final_depth,
                  .load = VK_ATTACHMENT_LOAD_OP_CLEAR,
                  .clear.depthStencil = {1.0f, 5},
                  .resolve = resolved ? final_depth : NULL},
    };
    rendering.stencil = rendering.depth;
    draw_quads(kit, &rendering, pass_object);

    const uint8_t *colors = kit_read_image(kit, final_color);
    const float *depths = kit_read_image(kit, final_depth);
    const uint8_t *stencils = kit_read_subresource(
        kit, final_depth, (struct kit_subresource){.aspect = VK_IMAGE_ASPECT_STENCIL_BIT});
    for (size_t i = 0; i < (size_t)SIZE * SIZE; i++) {
        const bool covered = i % SIZE < SIZE / 2;
        const uint8_t expected[] = {covered ? 10 : 0, 0, covered ? 30 : 0, 255};
        assert_memory_equal(&colors[i * 4], expected, 4);
        assert_true(depths[i] == (covered ? 0.25f : 1.0f));
        assert_int_equal(stencils[i], covered ? 7 : 5);
    }
}

static void dynamic_rendering_blends_tests_and_resolves(void **state)
{
    check_quads(*state, VK_SAMPLE_COUNT_1_BIT, false);
    check_quads(*state, VK_SAMPLE_COUNT_4_BIT, false);
}

static void a_render_pass_object_does_the_same(void **state)
{
    check_quads(*state, VK_SAMPLE_COUNT_1_BIT, true);
    check_quads(*state, VK_SAMPLE_COUNT_4_BIT, true);
}

static jmp_buf after_failure;
static char failure[512];

static void note_failure(const char *message)
{
    strncpy(failure, message, sizeof(failure) - 1);
    longjmp(after_failure, 1);
}

static void an_absent_feature_is_named(void **state)
{
    struct kit *kit = *state;
    assert_false(kit_has_extension(kit, VK_QCOM_TILE_MEMORY_HEAP_EXTENSION_NAME));
    assert_int_equal(kit_tile_heap_size_B(kit), 0);

    kit_set_failure_handler(note_failure);
    if (!setjmp(after_failure))
        kit_tile_memory(kit, 4096);
    assert_non_null(strstr(failure, "tileMemoryHeap"));
}

static const uint8_t two_pixels[] = {1, 2, 3, 255, 40, 50, 60, 255};

static void comparison_counts_outliers(void **state)
{
    (void)state;
    const uint8_t other[] = {3, 2, 3, 255, 40, 44, 60, 255};
    const struct kit_difference difference =
        kit_compare((struct kit_picture){1, 2, two_pixels}, (struct kit_picture){1, 2, other}, 2);
    assert_int_equal(difference.max, 6);
    assert_int_equal(difference.outliers, 1);
    assert_int_equal(difference.first.y, 1);
    assert_true(difference.mean == 1.0);
}

static void a_png_reads_back(void **state)
{
    (void)state;
    char path[] = "kit-picture-XXXXXX";
    assert_int_equal(close(mkstemp(path)), 0);
    kit_write_png((struct kit_picture){2, 1, two_pixels}, path);

    png_image png = {.version = PNG_IMAGE_VERSION};
    assert_true(png_image_begin_read_from_file(&png, path));
    unlink(path);
    assert_true(png.width == 2 && png.height == 1);
    uint8_t pixels[sizeof(two_pixels)];
    png.format = PNG_FORMAT_RGBA;
    assert_true(png_image_finish_read(&png, NULL, pixels, 0, NULL));
    assert_memory_equal(pixels, two_pixels, sizeof(pixels));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        LAVAPIPE_TEST(compute_gets_constants_and_descriptor_arrays),
        LAVAPIPE_TEST(mipmaps_average_each_layer),
        LAVAPIPE_TEST(the_default_vertex_shader_covers_the_target),
        LAVAPIPE_TEST(dynamic_rendering_blends_tests_and_resolves),
        LAVAPIPE_TEST(a_render_pass_object_does_the_same),
        LAVAPIPE_TEST(an_absent_feature_is_named),
        cmocka_unit_test(comparison_counts_outliers),
        cmocka_unit_test(a_png_reads_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
