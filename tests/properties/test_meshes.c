/* Random meshes without holes cover each sample exactly once, however they are clipped. */
#include "canvas.h"
#include "seeds.h"

#include <stdio.h>

static struct seeds seeds;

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
    (void)state;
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
    const uint32_t rounds = 4;
    for (uint32_t seed = seeds.first; seed != seeds.end; seed++) {
        struct kit *kit = test_kit_with((struct test_settings){.tile_size = "48x32"});
        const uint32_t samples = 1 << seed % 3;
        struct canvas *canvas = canvas_create(kit, (struct canvas_params){.samples = samples});
        canvas->rendering.tile_shading = seed % 2;
        const struct kit_pipeline *pipeline =
            canvas_pipeline(canvas, (struct kit_graphics_params){.blend = {&kit_blend_add}});
        struct color *expected = canvas_blank(canvas);
        for (uint32_t i = 0; i < PIXELS * samples; i++)
            expected[i] = gray((float)((1 << rounds) - 1));

        for (size_t c = 0; c < KIT_COUNT(cases); c++) {
            canvas_begin(canvas, pipeline);
            for (uint32_t round = 0; round < rounds; round++) {
                const struct mesh mesh =
                    cases[c].make(kit, test_random(&(uint32_t){seed * rounds + round}),
                                  cases[c].cells, cases[c].scale);
                /* Each round has its own weight, so that an overlap cannot hide a gap. */
                for (size_t i = 0; i < mesh.count; i++)
                    mesh.vertices[i].color = gray((float)(1 << round));
                canvas_draw(canvas, mesh.vertices, mesh.count);
            }
            canvas_end(canvas);
            char subject[80];
            snprintf(subject, sizeof(subject), "seed %u, %s", seed, cases[c].name);
            assert_canvas(canvas, expected, 0, subject);
        }
        test_finish(kit);
    }
}

int main(int argc, char **argv)
{
    seeds = parse_seeds(argc, argv);
    const struct CMUnitTest tests[] = {cmocka_unit_test(meshes_cover_each_sample_once)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
