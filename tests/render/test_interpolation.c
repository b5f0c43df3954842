/* What a fragment shader receives from the vertices. The parts are those of varyings.frag. */
#include "reference.h"

#include "varyings.frag.h"
#include "varyings.vert.h"

enum {
    VERTICES = 3 * 14
};

static struct vertex vertices[VERTICES];

/* Where on the screen the hit is. */
static struct point point_of(const struct triangle *triangle, const struct hit *hit)
{
    struct point point = {0, 0};
    for (size_t i = 0; i < 3; i++) {
        const float *position = triangle->vertices[i].position;
        point.x += hit->linear[i] * (position[0] / position[3] + 1) / 2 * WIDTH;
        point.y += hit->linear[i] * (position[1] / position[3] + 1) / 2 * HEIGHT;
    }
    return point;
}

static bool qualifiers(const struct triangle *triangle, struct hit *hit)
{
    double linear = 0;
    for (size_t i = 0; i < 3; i++)
        linear += hit->linear[i] * triangle->vertices[i].color.at[1];
    hit->color = (struct color){{hit->color.at[0], (float)linear, 1, triangle->front}};
    return clip_depth(triangle, hit);
}

static bool composites(const struct triangle *triangle, struct hit *hit)
{
    const float *color = hit->color.at;
    hit->color =
        (struct color){{color[3], color[(triangle->vertices - vertices) / 3 % 3], color[2], 1}};
    return clip_depth(triangle, hit);
}

static bool frag_coord(const struct triangle *triangle, struct hit *hit)
{
    const struct point point = point_of(triangle, hit);
    hit->color =
        (struct color){{(float)point.x, (float)point.y, (float)hit->depth, (float)hit->inverse_w}};
    return clip_depth(triangle, hit);
}

static bool at_offset(const struct triangle *triangle, struct hit *hit)
{
    const struct point point = point_of(triangle, hit);
    const struct hit moved =
        triangle_hit(triangle, (struct point){point.x + 0.25, point.y - 0.375});
    hit->color = (struct color){{moved.color.at[0], 0, 0, 1}};
    return clip_depth(triangle, hit);
}

static void check_part(struct kit *kit, uint32_t part, fragment_function *fragment)
{
    /* Some are clipped, by the sides and by the near plane. */
    uint32_t seed = 1;
    for (size_t i = 0; i < VERTICES; i++) {
        const double x = (double)test_random_below(&seed, WIDTH + 60) - 30;
        const double y = (double)test_random_below(&seed, HEIGHT + 60) - 30;
        const double depth = kit_random(&seed, -0.1f, 1);
        const struct vertex vertex = vertex_at(x, y, depth, random_color(&seed));
        vertices[i] = with_w(vertex, kit_random(&seed, 1, 4));
    }

    struct canvas *canvas = canvas_create(kit, (struct canvas_params){0});
    const struct kit_graphics_params params = {.vertex = &varyings_vert,
                                               .fragment = &varyings_frag,
                                               .constants = {&part, 1},
                                               .blend = {&kit_blend_add}};
    canvas_render(canvas, canvas_pipeline(canvas, params), vertices, VERTICES);
    struct color *expected = canvas_blank(canvas);
    add_fragments(expected, vertices, VERTICES, fragment);
    assert_canvas(canvas, expected, 2e-3, "the sum of the inputs");
}

static void perspective_linear_flat_and_facing(void **state)
{
    check_part(*state, 0, qualifiers);
}

static void components_arrays_and_matrices(void **state)
{
    check_part(*state, 1, composites);
}

static void fragment_coordinates(void **state)
{
    check_part(*state, 2, frag_coord);
}

static void interpolation_at_an_offset(void **state)
{
    check_part(*state, 3, at_offset);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(perspective_linear_flat_and_facing),
        KIT_TEST(components_arrays_and_matrices),
        KIT_TEST(fragment_coordinates),
        KIT_TEST(interpolation_at_an_offset),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
