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

struct mesh {
    struct vertex *vertices;
    size_t count;
};

/* Adds the triangles of a square grid of vertices, cut along random diagonals. */
static void add_grid(struct mesh *mesh, const struct vertex *grid, uint32_t cells, uint32_t *seed)
{
    static const uint32_t cuts[2][6] = {{0, 1, 2, 2, 1, 3}, {0, 3, 1, 0, 2, 3}};
    for (uint32_t cell = 0; cell < cells * cells; cell++) {
        const uint32_t *cut = cuts[test_random_below(seed, 2)];
        for (size_t k = 0; k < 6; k++)
            mesh->vertices[mesh->count++] =
                grid[(cell / cells + cut[k] / 2) * (cells + 1) + cell % cells + cut[k] % 2];
    }
}

/* A sheet that reaches `reach` times as far as the viewport, with a different w at each vertex. */
static struct mesh random_sheet(struct kit *kit, uint32_t seed, uint32_t cells, float reach)
{
    struct vertex *grid = kit_alloc(kit, sizeof(*grid) * (cells + 1) * (cells + 1));
    for (uint32_t i = 0; i < (cells + 1) * (cells + 1); i++) {
        struct vertex vertex = {{0, 0, kit_random(&seed, 0.1f, 0.9f), 1}, gray(1)};
        const uint32_t node[2] = {i % (cells + 1), i / (cells + 1)};
        for (size_t axis = 0; axis < 2; axis++) {
            const float jitter = node[axis] % cells ? kit_random(&seed, -0.2f, 0.2f) : 0;
            vertex.position[axis] = reach * (2 * ((float)node[axis] + jitter) / (float)cells - 1);
        }
        grid[i] = with_w(vertex, kit_random(&seed, 0.5f, 8));
    }
    struct mesh mesh = {.vertices = kit_alloc(kit, sizeof(*grid) * 6 * cells * cells)};
    add_grid(&mesh, grid, cells, &seed);
    return mesh;
}

/* A box around the eye, turned at random: half of it is behind, and many triangles cross w = 0. */
static struct mesh random_room(struct kit *kit, uint32_t seed, uint32_t cells, float zoom)
{
    struct vertex *grid = kit_alloc(kit, sizeof(*grid) * (cells + 1) * (cells + 1));
    struct mesh mesh = {.vertices = kit_alloc(kit, sizeof(*grid) * 6 * 6 * cells * cells)};
    const float yaw = kit_random(&seed, 0, 6), pitch = kit_random(&seed, 0, 6), near = 0.01f;
    for (uint32_t wall = 0; wall < 6; wall++) {
        for (uint32_t i = 0; i < (cells + 1) * (cells + 1); i++) {
            const uint32_t node[3] = {wall % 2 * cells, i % (cells + 1), i / (cells + 1)};
            float p[3];
            for (uint32_t axis = 0; axis < 3; axis++)
                p[(wall / 2 + axis) % 3] = 2 * (float)node[axis] / (float)cells - 1;
            const float x = p[0] * cosf(yaw) - p[2] * sinf(yaw),
                        z = p[0] * sinf(yaw) + p[2] * cosf(yaw);
            const float y = p[1] * cosf(pitch) - z * sinf(pitch),
                        w = p[1] * sinf(pitch) + z * cosf(pitch);
            grid[i] = (struct vertex){{zoom * x, zoom * y, w - near, w}, gray(1)};
        }
        add_grid(&mesh, grid, cells, &seed);
    }
    return mesh;
}

static void meshes_cover_each_sample_once(void **state)
{
    static const struct {
        const char *name;
        struct mesh (*make)(struct kit *kit, uint32_t seed, uint32_t cells, float scale);
        uint32_t cells;
        float scale;
    } cases[] = {
        {"a fine sheet", random_sheet, 150, 1},
        {"a sheet over the edges", random_sheet, 12, 1.7f},
        {"a sheet far over the edges", random_sheet, 1, 300},
        {"a sheet beyond any guard band", random_sheet, 1, 1e5f},
        {"a plain room", random_room, 1, 0.3f},
        {"a panelled room", random_room, 9, 0.1f},
        {"a room through a long lens", random_room, 40, 5},
    };
    for (size_t s = 0; s < 2; s++) {
        struct canvas *canvas =
            canvas_create(*state, (struct canvas_params){.samples = sample_counts[s]});
        const struct kit_pipeline *pipeline =
            canvas_pipeline(canvas, (struct kit_graphics_params){.blend = {&kit_blend_add}});
        const uint32_t rounds = 4;
        struct color *expected = canvas_blank(canvas);
        for (uint32_t i = 0; i < PIXELS * sample_counts[s]; i++)
            expected[i] = gray((float)((1 << rounds) - 1));

        for (size_t c = 0; c < KIT_COUNT(cases); c++) {
            canvas_begin(canvas, pipeline);
            for (uint32_t round = 0; round < rounds; round++) {
                const struct mesh mesh =
                    cases[c].make(*state, round << 20, cases[c].cells, cases[c].scale);
                /* Each round has its own weight, so that an overlap cannot hide a gap. */
                for (size_t i = 0; i < mesh.count; i++)
                    mesh.vertices[i].color = gray((float)(1 << round));
                canvas_draw(canvas, mesh.vertices, mesh.count);
            }
            canvas_end(canvas);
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
        KIT_TEST(meshes_cover_each_sample_once),
        KIT_TEST(overlapping_triangles_blend_in_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
