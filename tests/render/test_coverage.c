/* Which samples a triangle covers, and in which order triangles reach them. */
#include "reference.h"

static const uint32_t sample_counts[] = {1, 4, 2};

/* Vertices on multiples of `step`. A coarse one puts many samples exactly on edges. */
static struct vertex *random_triangles(struct kit *kit, uint32_t seed, size_t count, float size,
                                       float step)
{
    struct vertex *vertices = kit_alloc(kit, 3 * count * sizeof(*vertices));
    for (size_t i = 0; i < 3 * count; i += 3) {
        const float x = kit_random(&seed, size, WIDTH - size),
                    y = kit_random(&seed, size, HEIGHT - size);
        const struct color color = random_color(&seed);
        for (size_t k = 0; k < 3; k++) {
            const float dx = kit_random(&seed, -size, size), dy = kit_random(&seed, -size, size);
            vertices[i + k] =
                vertex_at(roundf((x + dx) / step) * step, roundf((y + dy) / step) * step, 0, color);
        }
    }
    return vertices;
}

static void samples_on_an_edge_follow_the_top_left_rule(void **state)
{
    static const struct {
        const char *name;
        size_t count;
        float size, step;
    } cases[] = {
        {"tiny", 5000, 1, 1.0f / 256},
        {"small, on samples", 2000, 4, 1.0f / 8},
        {"small, on centres", 2000, 4, 0.5f},
        {"large", 60, 53, 1.0f / 256},
        {"large, with straight edges", 60, 50, 2.5f},
    };
    for (size_t s = 0; s < KIT_COUNT(sample_counts); s++) {
        struct canvas *canvas =
            canvas_create(*state, (struct canvas_params){.samples = sample_counts[s]});
        const struct kit_pipeline *pipeline =
            canvas_pipeline(canvas, (struct kit_graphics_params){.blend = {&kit_blend_add}});
        for (uint32_t c = 0; c < KIT_COUNT(cases); c++) {
            const struct vertex *vertices =
                random_triangles(*state, c, cases[c].count, cases[c].size, cases[c].step);
            canvas_render(canvas, pipeline, vertices, 3 * cases[c].count);
            struct color *expected = canvas_blank(canvas);
            rasterize_exactly(expected, sample_counts[s], vertices, 3 * cases[c].count, color_add);
            assert_canvas(canvas, expected, 0, cases[c].name);
        }
    }
}

static void blend_over_half(struct color *sample, struct color color)
{
    for (size_t k = 0; k < 4; k++)
        sample->at[k] = sample->at[k] / 2 + color.at[k];
}

static void overlapping_triangles_blend_in_order(void **state)
{
    const size_t count = 60000, draws = 3, per_draw = 3 * count / draws;
    struct vertex *vertices = random_triangles(*state, 1, count, 2.5f, 1.0f / 16);
    const struct vertex *large = random_triangles(*state, 2, count / 500, 40, 1.0f / 16);
    for (size_t i = 0; i < 3 * count; i++) {
        /* Now and then a large one, and runs that pile up on one spot. */
        if (i / 3 % 500 == 0)
            vertices[i] = large[i / 1500 * 3 + i % 3];
        else if (i / 3 % 16 > 11)
            vertices[i] =
                (struct vertex){{vertices[i - 3].position[0], vertices[i - 3].position[1], 0, 1},
                                vertices[i].color};
    }

    VkPipelineColorBlendAttachmentState blend = kit_blend_add;
    blend.dstColorBlendFactor = blend.dstAlphaBlendFactor = VK_BLEND_FACTOR_CONSTANT_ALPHA;
    for (size_t s = 0; s < 2; s++) {
        struct canvas *canvas =
            canvas_create(*state, (struct canvas_params){.samples = sample_counts[s]});
        canvas_begin(canvas,
                     canvas_pipeline(canvas, (struct kit_graphics_params){
                                                 .blend = {&blend}, .blend_constants[3] = 0.5f}));
        for (size_t draw = 0; draw < draws; draw++)
            canvas_draw(canvas, &vertices[draw * per_draw], per_draw);
        canvas_end(canvas);

        struct color *expected = canvas_blank(canvas);
        rasterize_exactly(expected, sample_counts[s], vertices, 3 * count, blend_over_half);
        assert_canvas(canvas, expected, 1e-6, "the blend");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(samples_on_an_edge_follow_the_top_left_rule),
        KIT_TEST(overlapping_triangles_blend_in_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
