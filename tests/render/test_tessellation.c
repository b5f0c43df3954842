/* Patches cover their domain exactly once, with the primitives that the levels ask for. */
#include "canvas.h"

#include "patch.tesc.h"
#include "patch.tese.h"
#include "smooth.frag.h"

/* Neither a pixel's centre nor anything near one lies on the triangle's long edge. */
static const VkRect2D domain = {{8, 4}, {128, 64}};

static const struct kit_pipeline *patch_pipeline(const struct canvas *canvas,
                                                 const struct kit_shader *evaluation)
{
    return canvas_pipeline(canvas, (struct kit_graphics_params){.control = &patch_tesc,
                                                                .evaluation = evaluation,
                                                                .fragment = &smooth_frag_centre,
                                                                .patch_size = 4,
                                                                .cull = VK_CULL_MODE_BACK_BIT,
                                                                .blend = {&kit_blend_add}});
}

/* Its colour is the sum of its first and last vertex's. */
static void draw_patch(struct canvas *canvas, const struct kit_pipeline *pipeline,
                       const float levels[6])
{
    struct vertex corners[4];
    for (uint32_t i = 0; i < 4; i++)
        corners[i] = vertex_at(domain.offset.x + (i & 1 ? domain.extent.width : 0),
                               domain.offset.y + (i & 2 ? domain.extent.height : 0), 0,
                               gray(0.25f * (float)(i + 1)));
    kit_cmd_push(canvas->cmd, pipeline, levels, 6 * sizeof(float));
    canvas_draw(canvas, corners, 4);
}

static void patches_cover_their_domain_once(void **state)
{
    const struct kit_shader *shaders[] = {&patch_tese_triangles_equal, &patch_tese_triangles_even,
                                          &patch_tese_triangles_odd,   &patch_tese_quads_equal,
                                          &patch_tese_quads_even,      &patch_tese_quads_odd};
    enum {
        PATCHES = 24
    };
    for (uint32_t i = 0, seed = 1; i < KIT_COUNT(shaders); i++) {
        struct canvas *canvas = canvas_create(*state, (struct canvas_params){0});
        const struct kit_pipeline *pipeline = patch_pipeline(canvas, shaders[i]);
        canvas_begin(canvas, pipeline);
        for (uint32_t patch = 0; patch < PATCHES; patch++) {
            float levels[6];
            for (uint32_t j = 0; j < 6; j++) /* from all ones to beyond the limit */
                levels[j] = 1 + (float)test_random_below(&seed, 1 + patch * patch / 2) / 4;
            draw_patch(canvas, pipeline, levels);
        }
        draw_patch(canvas, pipeline, (const float[]){4, 0, 4, 4, 4, 4}); /* discarded */
        canvas_end(canvas);

        struct color *expected = canvas_blank(canvas);
        for (int32_t y = 0; y < (int32_t)domain.extent.height; y++) {
            uint32_t width =
                i < 3 ? domain.extent.width - 2 * (uint32_t)y - 1 : domain.extent.width;
            fill_rect(expected, (VkRect2D){{domain.offset.x, domain.offset.y + y}, {width, 1}},
                      gray(PATCHES * 1.25f));
        }
        assert_canvas(canvas, expected, 0, "patches");
    }
}

/* A value that is linear within each quarter of the patch needs diagonals through the middle. */
static void quads_are_symmetric(void **state)
{
    struct canvas *canvas = canvas_create(*state, (struct canvas_params){0});
    const struct kit_pipeline *pipeline = patch_pipeline(canvas, &patch_tese_rings);
    canvas_begin(canvas, pipeline);
    draw_patch(canvas, pipeline, (const float[]){8, 8, 8, 8, 8, 8});
    canvas_end(canvas);

    struct color *expected = canvas_blank(canvas);
    for (uint32_t pixel = 0; pixel < PIXELS; pixel++) {
        uint32_t row = pixel / WIDTH;
        double u = (pixel % WIDTH + 0.5 - domain.offset.x) / domain.extent.width;
        double v = (row + 0.5 - domain.offset.y) / domain.extent.height;
        expected[pixel] = gray((float)fmax(0, 0.5 - fmax(fabs(u - 0.5), fabs(v - 0.5))));
    }
    assert_canvas(canvas, expected, 1e-4, "rings");
}

static void levels_give_the_number_of_primitives(void **state)
{
    const struct {
        const struct kit_shader *shader;
        float levels[6];
        uint64_t primitives;
    } cases[] = {
        /* A mesh has as many triangles as its outline has points, plus two for each inside, less
           two. */
        {&patch_tese_quads_equal, {1, 2, 3, 3.5f, 5, 4}, 10 + 2 * (4 * 3) - 2},
        {&patch_tese_quads_odd, {1, 2, 3, 4, 2, 4}, 12 + 2 * (2 * 4) - 2},
        {&patch_tese_triangles_even, {1, 3, 4, 0, 3, 0}, 10 + 2 * (6 + 1) - 2},
        {&patch_tese_triangles_equal, {1, 1, 1, 0, 1, 0}, 1},
        {&patch_tese_isolines, {3, 7, 0, 0, 0, 0}, 21},
        {&patch_tese_points, {1, 2, 3, 4, 5, 4}, 10 + 4 * 3},
    };
    struct kit *kit = *state;
    VkQueryPool pool =
        kit_query_pool(kit, VK_QUERY_TYPE_PIPELINE_STATISTICS, KIT_COUNT(cases),
                       VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_VERTICES_BIT |
                           VK_QUERY_PIPELINE_STATISTIC_CLIPPING_INVOCATIONS_BIT |
                           VK_QUERY_PIPELINE_STATISTIC_TESSELLATION_CONTROL_SHADER_PATCHES_BIT);
    vkResetQueryPool(kit->device, pool, 0, KIT_COUNT(cases));

    struct canvas *canvas = canvas_create(kit, (struct canvas_params){0});
    for (uint32_t i = 0; i < KIT_COUNT(cases); i++) {
        const struct kit_pipeline *pipeline = patch_pipeline(canvas, cases[i].shader);
        vkCmdBeginQuery(canvas_begin(canvas, pipeline), pool, i, 0);
        draw_patch(canvas, pipeline, cases[i].levels);
        vkCmdEndQuery(canvas->cmd, pool, i);
        canvas_end(canvas);

        uint64_t counts[3];
        KIT_CHECK(vkGetQueryPoolResults(kit->device, pool, i, 1, sizeof(counts), counts,
                                        sizeof(counts), VK_QUERY_RESULT_64_BIT));
        assert_int_equal(counts[0], 4);
        assert_int_equal(counts[1], cases[i].primitives);
        assert_int_equal(counts[2], 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(patches_cover_their_domain_once),
        KIT_TEST(quads_are_symmetric),
        KIT_TEST(levels_give_the_number_of_primitives),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
