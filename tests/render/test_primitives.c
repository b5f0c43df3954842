/* How vertices become triangles, lines and points. */
#include "reference.h"

#include <string.h>

#include "points.frag.h"
#include "points.vert.h"
#include "smooth.frag.h"

enum {
    VERTICES = 200,
    /* Long enough that strips and fans cross the batches in which a driver takes them. */
    INDICES = 9000,
    RESTART = -1
};

/* The specification's primitives for a run of indices, provoking vertex first. */
static size_t assemble(struct vertex *out, VkPrimitiveTopology topology,
                       const struct vertex *vertices, const int32_t *run, size_t length)
{
    size_t count = 0;
    const bool is_list = topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    for (size_t i = 0; i + 2 < length; i += is_list ? 3 : 1) {
        const size_t list[3] = {i, i + 1, i + 2}, fan[3] = {i + 1, i + 2, 0};
        const size_t strip[3] = {i, i + 1 + i % 2, i + 2 - i % 2};
        const size_t *corners = is_list                                          ? list
                                : topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN ? fan
                                                                                 : strip;
        for (size_t k = 0; k < 3; k++)
            out[count + k] = vertices[run[corners[k]]];
        if (triangle_from(&out[count]).front)
            count += 3;
    }
    return count;
}

static void check_triangles(struct canvas *canvas, VkPrimitiveTopology topology, size_t index_B,
                            bool restart)
{
    struct kit *kit = canvas->kit;
    uint32_t seed = topology;
    struct vertex vertices[VERTICES];
    for (size_t i = 0; i < VERTICES; i++) {
        const double x = 170 + test_random_below(&seed, 120) / 4.0,
                     y = 50 + test_random_below(&seed, 120) / 4.0;
        vertices[i] = vertex_at(x, y, 0, random_color(&seed));
    }

    static int32_t indices[INDICES];
    const struct kit_buffer *buffer = kit_buffer_with(kit, NULL, index_B * (INDICES + 3));
    for (size_t i = 0; i < INDICES; i++) {
        const bool restarts = restart && test_random_below(&seed, i < 1000 ? 5 : 3000) == 0;
        indices[i] = restarts ? RESTART : (int32_t)test_random_below(&seed, VERTICES - 7);
        memcpy((uint8_t *)buffer->data + index_B * (i + 3), &indices[i], index_B);
    }
    const struct kit_graphics_params params = {.topology = topology,
                                               .primitive_restart = restart,
                                               .cull = VK_CULL_MODE_BACK_BIT,
                                               .blend = {&kit_blend_add}};
    VkCommandBuffer cmd = canvas_begin(canvas, canvas_pipeline(canvas, params));
    canvas_bind_vertices(canvas, vertices, VERTICES);
    vkCmdBindIndexBuffer(cmd, buffer->handle, index_B,
                         index_B == 2 ? VK_INDEX_TYPE_UINT16 : VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(cmd, INDICES, 1, 2, 7, 0);
    canvas_end(canvas);

    struct vertex *triangles = kit_alloc(kit, sizeof(*triangles) * 3 * INDICES);
    size_t count = 0;
    for (size_t start = 0, end = 0; end <= INDICES; end++) {
        if (end == INDICES || indices[end] == RESTART) {
            count +=
                assemble(&triangles[count], topology, vertices + 7, &indices[start], end - start);
            start = end + 1;
        }
    }
    struct color *expected = canvas_blank(canvas);
    rasterize_exactly(expected, 1, triangles, count, color_add);
    print_message("topology %d, indices of %zu bytes, restart %d\n", topology, index_B, restart);
    assert_canvas(canvas, expected, 0, "the sum of the front faces");
}

static void lists_strips_and_fans(void **state)
{
    struct canvas *canvas = canvas_create(*state, (struct canvas_params){0});
    check_triangles(canvas, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, 2, false);
    check_triangles(canvas, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, 4, false);
    check_triangles(canvas, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, 2, true);
    check_triangles(canvas, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, 2, false);
    check_triangles(canvas, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, 4, true);
}

static void points_are_squares_with_coordinates(void **state)
{
    enum {
        POINTS = 80
    };
    struct canvas *canvas = canvas_create(*state, (struct canvas_params){0});
    struct color *expected = canvas_blank(canvas);
    struct vertex vertices[POINTS];
    uint32_t seed = 1;
    for (size_t i = 0; i < POINTS; i++) {
        const double x = test_random_below(&seed, WIDTH) + 0.25,
                     y = test_random_below(&seed, HEIGHT) + 0.75;
        const double size = 1 + test_random_below(&seed, i % 2 ? 4 : 40);
        const bool too_far = i % 9 == 0;
        vertices[i] = with_w(vertex_at(x, y, too_far ? 1.5 : 0.5, gray((float)size)), 2);
        for (uint32_t pixel = 0; pixel < PIXELS && !too_far; pixel++) {
            const struct point centre = sample_point(pixel, 0, 1);
            const double s = 0.5 + (centre.x - x) / size, t = 0.5 + (centre.y - y) / size;
            if (s > 0 && s < 1 && t > 0 && t < 1)
                color_add(&expected[pixel], (struct color){{1, (float)s, (float)t, 1}});
        }
    }
    const struct kit_graphics_params params = {.vertex = &points_vert,
                                               .fragment = &points_frag,
                                               .points = true,
                                               .cull = VK_CULL_MODE_FRONT_AND_BACK,
                                               .blend = {&kit_blend_add}};
    canvas_render(canvas, canvas_pipeline(canvas, params), vertices, POINTS);
    assert_canvas(canvas, expected, 1e-3, "points");
}

/* A strict line is a rectangle, whose attributes change only along it. */
static void add_line(struct color *picture, uint32_t samples, const struct vertex ends[2],
                     double width)
{
    struct point p[2];
    for (size_t i = 0; i < 2; i++)
        p[i] = (struct point){(ends[i].position[0] / ends[i].position[3] + 1) / 2 * WIDTH,
                              (ends[i].position[1] / ends[i].position[3] + 1) / 2 * HEIGHT};
    const double dx = p[1].x - p[0].x, dy = p[1].y - p[0].y, length = hypot(dx, dy);

    for (uint32_t i = 0; i < PIXELS * samples; i++) {
        const struct point at = sample_point(i / samples, i % samples, samples);
        const double along = ((at.x - p[0].x) * dx + (at.y - p[0].y) * dy) / length;
        const double across = ((at.x - p[0].x) * dy - (at.y - p[0].y) * dx) / length;
        const double margin = fmin(fmin(along, length - along), width / 2 - fabs(across));
        const double weights[2] = {(length - along) / ends[0].position[3],
                                   along / ends[1].position[3]};
        if (fabs(margin) < 0.02)
            picture[i] = gray(NAN);
        for (size_t k = 0; k < 4 && margin > 0; k++)
            picture[i].at[k] +=
                (float)((weights[0] * ends[0].color.at[k] + weights[1] * ends[1].color.at[k]) /
                        (weights[0] + weights[1]));
    }
}

static void lines_are_rectangles(void **state)
{
    enum {
        ENDS = 24
    };
    static const struct {
        const char *name;
        VkPrimitiveTopology topology;
        float width;
        uint32_t samples;
    } cases[] = {
        {"a multisampled list", VK_PRIMITIVE_TOPOLOGY_LINE_LIST, 3, 4},
        {"a thin list", VK_PRIMITIVE_TOPOLOGY_LINE_LIST, 1, 1},
        {"a wide strip", VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, 5.5f, 1},
    };
    assert_true(((struct kit *)*state)->properties.core.limits.strictLines);
    struct vertex ends[ENDS];
    uint32_t seed = 2;
    for (size_t i = 0; i < ENDS; i++) {
        const float x = kit_random(&seed, 0, WIDTH), y = kit_random(&seed, 0, HEIGHT);
        ends[i] = with_w(vertex_at(x, y, 0.5, random_color(&seed)), (float)(1 + i % 3));
    }

    for (size_t c = 0; c < KIT_COUNT(cases); c++) {
        struct canvas *canvas =
            canvas_create(*state, (struct canvas_params){.samples = cases[c].samples});
        const struct kit_graphics_params params = {.fragment = &smooth_frag_sample,
                                                   .topology = cases[c].topology,
                                                   .blend = {&kit_blend_add},
                                                   DYNAMIC_STATES(VK_DYNAMIC_STATE_LINE_WIDTH)};
        vkCmdSetLineWidth(canvas_begin(canvas, canvas_pipeline(canvas, params)), cases[c].width);
        canvas_draw(canvas, ends, ENDS);
        canvas_end(canvas);

        struct color *expected = canvas_blank(canvas);
        const size_t step = cases[c].topology == VK_PRIMITIVE_TOPOLOGY_LINE_LIST ? 2 : 1;
        for (size_t i = 0; i + 1 < ENDS; i += step)
            add_line(expected, cases[c].samples, &ends[i], cases[c].width);
        assert_canvas(canvas, expected, 0.01, cases[c].name);
    }
}

static void set_polygon_mode(VkGraphicsPipelineCreateInfo *info, void *mode)
{
    ((VkPipelineRasterizationStateCreateInfo *)info->pRasterizationState)->polygonMode =
        *(const VkPolygonMode *)mode;
}

static void polygons_as_edges_and_corners(void **state)
{
    static const struct point corners[3] = {{20.5, 10.5}, {47.5, 99.5}, {197.5, 33.5}};
    /* The second triangle faces away. */
    struct vertex vertices[6];
    for (size_t i = 0; i < 3; i++) {
        vertices[i] = vertex_at(corners[i].x, corners[i].y, 0.5, gray(1));
        vertices[5 - i] = vertex_at(corners[i].x - 9, corners[i].y, 0.5, gray(1));
    }
    struct canvas *canvas = canvas_create(*state, (struct canvas_params){0});
    for (VkPolygonMode mode = VK_POLYGON_MODE_LINE; mode <= VK_POLYGON_MODE_POINT; mode++) {
        const struct kit_graphics_params params = {.cull = VK_CULL_MODE_BACK_BIT,
                                                   .blend = {&kit_blend_add},
                                                   .adjust = set_polygon_mode,
                                                   .adjust_data = &mode};
        canvas_render(canvas, canvas_pipeline(canvas, params), vertices, 6);
        struct color *expected = canvas_blank(canvas);
        for (size_t i = 0; i < 3; i++) {
            if (mode == VK_POLYGON_MODE_LINE)
                add_line(expected, 1, (struct vertex[]){vertices[i], vertices[(i + 1) % 3]}, 1);
            else
                expected[(size_t)corners[i].y * WIDTH + (size_t)corners[i].x] = gray(1);
        }
        assert_canvas(canvas, expected, 1e-6, mode == VK_POLYGON_MODE_LINE ? "edges" : "corners");
    }
}

/* Each line is drawn longer than the part of it that lies in the view volume. */
static void lines_are_clipped(void **state)
{
    static const float overhangs[] = {0.5f, 3, 1000};
    struct canvas *canvas = canvas_create(*state, (struct canvas_params){0});
    struct color *expected = canvas_blank(canvas);
    struct vertex drawn[KIT_COUNT(overhangs)][2];
    for (size_t i = 0; i < KIT_COUNT(overhangs); i++) {
        const double y = 10 + 30 * (double)i;
        const struct vertex visible[2] = {vertex_at(150, y, 0.5, gray(1)),
                                          with_w(vertex_at(31, y + 22, 0, gray(3)), 0.5f)};
        add_line(expected, 1, visible, 1);
        drawn[i][0] = visible[0];
        for (size_t k = 0; k < 4; k++) {
            drawn[i][1].position[k] =
                kit_mix(visible[0].position[k], visible[1].position[k], 1 + overhangs[i]);
            drawn[i][1].color.at[k] = kit_mix(1, 3, 1 + overhangs[i]);
        }
    }
    const struct kit_graphics_params params = {.fragment = &smooth_frag_centre,
                                               .topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST};
    canvas_render(canvas, canvas_pipeline(canvas, params), (const struct vertex *)drawn,
                  2 * KIT_COUNT(drawn));
    assert_canvas(canvas, expected, 0.01, "lines through the near plane");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(lists_strips_and_fans), KIT_TEST(points_are_squares_with_coordinates),
        KIT_TEST(lines_are_rectangles),  KIT_TEST(polygons_as_edges_and_corners),
        KIT_TEST(lines_are_clipped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
