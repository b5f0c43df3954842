/* Clipping, culling, the viewport and the scissor. */
#include "reference.h"

#include <float.h>

#include "distances.vert.h"
#include "smooth.frag.h"

enum {
    VERTICES = 3 * 24
};

/* Triangles that cross every plane of the view volume. */
static void scatter(struct vertex *vertices, uint32_t seed, float min_w)
{
    for (size_t i = 0; i < VERTICES; i++) {
        for (size_t k = 0; k < 2; k++)
            vertices[i].position[k] = kit_random(&seed, -3, 3);
        vertices[i].position[2] = kit_random(&seed, -0.7f, 1.7f);
        vertices[i].position[3] = kit_random(&seed, min_w, 2.5f);
        vertices[i].color = random_color(&seed);
        if (min_w < 0 && i % 10 == 0)
            vertices[i].position[3] = 0;
    }
}

static bool keep_all(const struct triangle *triangle, struct hit *hit)
{
    (void)triangle;
    (void)hit;
    return true;
}

static bool keep_front(const struct triangle *triangle, struct hit *hit)
{
    return triangle->front && clip_depth(triangle, hit);
}

static bool keep_back(const struct triangle *triangle, struct hit *hit)
{
    return !triangle->front && clip_depth(triangle, hit);
}

/* As distances.vert says. */
static bool keep_by_distances(const struct triangle *triangle, struct hit *hit)
{
    bool culled = true;
    for (size_t i = 0; i < 3; i++)
        culled &= triangle->vertices[i].color.at[2] < 0.6;
    return !culled && hit->color.at[0] >= 0.3 && hit->color.at[1] >= 0.3 &&
           clip_depth(triangle, hit);
}

static void what_is_left_keeps_its_attributes(void **state)
{
    static const struct {
        const char *name;
        float min_w;
        fragment_function *keep;
        struct kit_graphics_params params;
    } cases[] = {
        {"in front of the eye", 0.5f, clip_depth, {0}},
        {"on both sides of the eye", -1, clip_depth, {0}},
        {"depth clamp", 0.5f, keep_all, {.depth_clamp = true}},
        {"depth clamp behind the eye", -1, keep_all, {.depth_clamp = true}},
        {"back faces culled", -1, keep_front, {.cull = VK_CULL_MODE_BACK_BIT}},
        {"front faces culled", -1, keep_back, {.cull = VK_CULL_MODE_FRONT_BIT}},
        {"clockwise fronts",
         0.5f,
         keep_back,
         {.cull = VK_CULL_MODE_BACK_BIT, .front_face = VK_FRONT_FACE_CLOCKWISE}},
        {"clip and cull distances", -0.3f, keep_by_distances, {.vertex = &distances_vert}},
    };
    struct canvas *canvas = canvas_create(*state, (struct canvas_params){0});
    for (uint32_t c = 0; c < KIT_COUNT(cases); c++) {
        struct vertex vertices[VERTICES];
        scatter(vertices, c << 16, cases[c].min_w);
        struct kit_graphics_params params = cases[c].params;
        params.fragment = &smooth_frag_centre;
        params.blend[0] = &kit_blend_add;
        canvas_render(canvas, canvas_pipeline(canvas, params), vertices, VERTICES);

        struct color *expected = canvas_blank(canvas);
        add_fragments(expected, vertices, VERTICES, cases[c].keep);
        assert_canvas(canvas, expected, 0.02, cases[c].name);
    }
}

static void huge_triangles_are_cut_to_the_viewport(void **state)
{
    static const float sizes[] = {10, 1e3f, 1e5f, 1e7f, 1e12f};
    struct canvas *canvas = canvas_create(*state, (struct canvas_params){0});
    const struct kit_pipeline *pipeline =
        canvas_pipeline(canvas, (struct kit_graphics_params){.blend = {&kit_blend_add}});
    struct color *expected = canvas_blank(canvas);
    fill_rect(expected, (VkRect2D){{WIDTH / 2, 0}, {WIDTH / 2, HEIGHT}}, gray(1));

    for (size_t i = 0; i < KIT_COUNT(sizes); i++) {
        const float size = sizes[i];
        const struct vertex right_half[] = {{{0, -size, 0.5f, 1}, gray(1)},
                                            {{0, size, 0.5f, 1}, gray(1)},
                                            {{size, 0, 0.5f, 1}, gray(1)}};
        canvas_render(canvas, pipeline, right_half, 3);
        print_message("size %g\n", size);
        assert_canvas(canvas, expected, 0, "the right half");
    }
}

/* What the odd primitives draw is undefined, so they are black. Their neighbours must be intact. */
static void positions_that_are_not_numbers_are_harmless(void **state)
{
    static const float oddities[] = {NAN, INFINITY, -INFINITY, FLT_MAX, -FLT_MAX, 1e-42f, 0, 1e20f};
    static const struct kit_graphics_params topologies[] = {
        {.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST},
        {.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, .depth_clamp = true},
        {.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST},
        {.points = true},
    };
    enum {
        GROUPS = 400,
        GROUP = 6 /* vertices that make whole primitives of any kind */
    };
    static struct vertex mixed[2 * GROUPS][GROUP], ordinary[GROUPS][GROUP];
    uint32_t seed = 1;
    for (size_t group = 0; group < GROUPS; group++) {
        const float x = kit_random(&seed, 0, WIDTH), y = kit_random(&seed, 0, HEIGHT);
        for (size_t i = 0; i < GROUP; i++) {
            const float dx = kit_random(&seed, -9, 9), dy = kit_random(&seed, -9, 9);
            mixed[2 * group][i] = ordinary[group][i] = vertex_at(x + dx, y + dy, 0.5, gray(1));
            struct vertex *odd = &mixed[2 * group + 1][i];
            *odd = vertex_at(x + dx, y + dy, 0.5, gray(0));
            for (size_t k = 0; k < 4; k++) {
                if (test_random_below(&seed, 4) == 0)
                    odd->position[k] = oddities[test_random_below(&seed, KIT_COUNT(oddities))];
            }
        }
    }

    struct canvas *canvas = canvas_create(*state, (struct canvas_params){0});
    for (size_t i = 0; i < KIT_COUNT(topologies); i++) {
        struct kit_graphics_params params = topologies[i];
        params.blend[0] = &kit_blend_add;
        const struct kit_pipeline *pipeline = canvas_pipeline(canvas, params);
        canvas_render(canvas, pipeline, (const struct vertex *)ordinary, (size_t)GROUPS * GROUP);
        const struct color *alone = canvas_read(*state, canvas->image);
        canvas_render(canvas, pipeline, (const struct vertex *)mixed, (size_t)2 * GROUPS * GROUP);
        assert_canvas(canvas, alone, 0, "among odd primitives");
    }
}

static void viewport_and_scissor(void **state)
{
    static const struct {
        const char *name;
        VkViewport viewport;
        VkRect2D scissor, upper_half; /* where y < 0 lands */
    } cases[] = {
        {"inset", {30, 20, 100, 60, 0, 1}, {{0, 0}, {WIDTH, HEIGHT}}, {{30, 20}, {100, 30}}},
        {"flipped", {30, 80, 100, -60, 0, 1}, {{0, 0}, {WIDTH, HEIGHT}}, {{30, 50}, {100, 30}}},
        {"overhanging",
         {-50, -40, 400, 200, 0, 1},
         {{0, 0}, {WIDTH, HEIGHT}},
         {{0, 0}, {WIDTH, 60}}},
        {"scissored", {0, 0, 200, 100, 0, 1}, {{61, 3}, {134, 90}}, {{61, 3}, {134, 47}}},
    };
    const struct vertex upper_half[] = {
        {{-9, 0, 0, 1}, gray(1)}, {{9, 0, 0, 1}, gray(1)}, {{0, -9, 0, 1}, gray(1)}};
    struct canvas *canvas = canvas_create(*state, (struct canvas_params){0});
    const struct kit_pipeline *pipeline = canvas_pipeline(canvas, (struct kit_graphics_params){0});
    for (size_t c = 0; c < KIT_COUNT(cases); c++) {
        VkCommandBuffer cmd = canvas_begin(canvas, pipeline);
        vkCmdSetViewport(cmd, 0, 1, &cases[c].viewport);
        vkCmdSetScissor(cmd, 0, 1, &cases[c].scissor);
        canvas_draw(canvas, upper_half, 3);
        vkCmdSetScissor(cmd, 0, 1, &(VkRect2D){{5, 5}, {0, 0}});
        canvas_draw_rect(canvas, whole_canvas, 0, gray(2), false);
        canvas_end(canvas);

        struct color *expected = canvas_blank(canvas);
        fill_rect(expected, cases[c].upper_half, gray(1));
        assert_canvas(canvas, expected, 0, cases[c].name);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(what_is_left_keeps_its_attributes),
        KIT_TEST(huge_triangles_are_cut_to_the_viewport),
        KIT_TEST(positions_that_are_not_numbers_are_harmless),
        KIT_TEST(viewport_and_scissor),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
