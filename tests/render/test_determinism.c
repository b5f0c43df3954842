/* Optimisations change no bit of a picture. */
#include "canvas.h"

#include "orbit.frag.h"
#include "scene.frag.h"

enum {
    DRAWS = 12,
    VERTICES = 1200,
    NOISE_SIZE = 32,
    FIRST_HIDING_SCENE = 2
};

static const struct canvas_params scenes[] = {
    {VK_FORMAT_R32G32B32A32_SFLOAT, VK_FORMAT_D32_SFLOAT, 1, 1},
    {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_D24_UNORM_S8_UINT, 4, 1},
    {VK_FORMAT_R32G32B32A32_SFLOAT, VK_FORMAT_D16_UNORM, 1, 1},
    {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_D32_SFLOAT, 4, 1},
};

/* Mostly small primitives, and a few large ones that are clipped. */
static void draw_random_primitives(const struct canvas *canvas, uint32_t *seed)
{
    struct vertex vertices[VERTICES];
    for (size_t first = 0; first < VERTICES; first += 6) {
        const float size = first % 300 ? kit_random(seed, 0.5f, 7) : 200;
        const float x = kit_random(seed, 0, WIDTH), y = kit_random(seed, 0, HEIGHT);
        for (size_t i = first; i < first + 6; i++) {
            const float dx = kit_random(seed, -size, size), dy = kit_random(seed, -size, size);
            const float depth = kit_random(seed, -0.1f, 1.1f), w = kit_random(seed, 1, 3);
            vertices[i] = with_w(vertex_at(x + dx, y + dy, depth, random_color(seed)), w);
        }
    }
    canvas_draw(canvas, vertices, VERTICES);
}

/* Large, opaque, sloping triangles that cut through each other, among small ones. */
static void draw_hidden_surfaces(struct canvas *canvas, uint32_t *seed)
{
    const struct kit_pipeline *pipelines[2];
    for (size_t i = 0; i < 2; i++) {
        pipelines[i] = canvas_pipeline(
            canvas, (struct kit_graphics_params){.fragment = &orbit_frag,
                                                 .depth_write = i == 0,
                                                 .depth_test = i ? VK_COMPARE_OP_LESS_OR_EQUAL
                                                                 : VK_COMPARE_OP_LESS});
    }
    VkCommandBuffer cmd = canvas_begin(canvas, NULL);
    for (uint32_t draw = 0; draw < DRAWS; draw++) {
        kit_cmd_bind(cmd, pipelines[draw % 3 == 2]);
        struct vertex vertices[30];
        for (size_t i = 0; i < KIT_COUNT(vertices); i += 3) {
            const float depth = kit_random(seed, 0.1f, 0.9f), size = i % 2 ? 12 : 150;
            const float x = kit_random(seed, 0, WIDTH), y = kit_random(seed, 0, HEIGHT);
            for (size_t k = i; k < i + 3; k++) {
                const float dx = kit_random(seed, -size, size), dy = kit_random(seed, -size, size);
                const float dz = kit_random(seed, -0.05f, 0.05f);
                vertices[k] = vertex_at(x + dx, y + dy, depth + dz, random_color(seed));
            }
        }
        canvas_draw(canvas, vertices, KIT_COUNT(vertices));
        /* Twice at one depth, where only the order decides. */
        const VkRect2D rect = random_rect(seed);
        for (size_t i = 0; i < 2; i++)
            canvas_draw_rect(canvas, rect, 0.25f, random_color(seed), false);
    }
    canvas_end(canvas);
}

static const struct canvas *draw_scene(struct kit *kit, uint32_t scene)
{
    struct canvas *canvas = canvas_create(kit, scenes[scene]);
    uint32_t seed = scene << 24;
    if (scene >= FIRST_HIDING_SCENE) {
        draw_hidden_surfaces(canvas, &seed);
        return canvas;
    }
    float weights[WIDTH + 2];
    for (size_t i = 0; i < KIT_COUNT(weights); i++)
        weights[i] = kit_random(&seed, 0.5f, 1);
    const struct kit_image *noise =
        kit_image(kit, &(struct kit_image_params){
                           .width = NOISE_SIZE,
                           .height = NOISE_SIZE,
                           .levels = 4,
                           .data = test_random_words(kit, 1, (size_t)NOISE_SIZE * NOISE_SIZE)});
    VkSampler sampler =
        kit_sampler(kit, &(struct kit_sampler_params){.filter = VK_FILTER_LINEAR,
                                                      .mipmap = VK_SAMPLER_MIPMAP_MODE_LINEAR});
    const struct kit_set *set =
        KIT_SET(kit, KIT_TEXTURE(noise, sampler),
                KIT_STORAGE_BUFFER(kit_buffer_with(kit, weights, sizeof(weights))));

    struct kit_graphics_params styles[] = {
        {.fragment = &scene_frag, .depth_write = true},
        {.fragment = &scene_frag, .blend = {&kit_blend_over}},
        {.depth_write = true, .cull = VK_CULL_MODE_BACK_BIT},
        {.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST, .blend = {&kit_blend_over}},
    };
    const struct kit_pipeline *pipelines[KIT_COUNT(styles)];
    for (size_t i = 0; i < KIT_COUNT(styles); i++) {
        styles[i].sets[0] = set;
        styles[i].depth_test = VK_COMPARE_OP_LESS_OR_EQUAL;
        pipelines[i] = canvas_pipeline(canvas, styles[i]);
    }

    VkCommandBuffer cmd = canvas_begin(canvas, NULL);
    for (uint32_t draw = 0; draw < DRAWS; draw++) {
        const struct kit_pipeline *pipeline = pipelines[draw % KIT_COUNT(pipelines)];
        kit_cmd_bind(cmd, pipeline);
        kit_cmd_push(cmd, pipeline, &(uint32_t){draw % 3}, sizeof(uint32_t));
        draw_random_primitives(canvas, &seed);
    }
    canvas_end(canvas);
    return canvas;
}

static void pictures_are_the_same_with_each_optimisation_off(void **state)
{
    (void)state;
    static const struct {
        struct test_settings settings;
        const char *flags;
    } variations[] = {
        {{.threads = "3"}, "nouniform"}, {{.threads = "4"}, "nocontiguous"},
        {{.threads = "1"}, "noinline"},  {{.threads = "2"}, "nopacking"},
        {{.threads = "2"}, "nowide"},    {{.threads = "2"}, "nocoarse"},
    };
    struct kit *plain = test_kit_with((struct test_settings){.threads = "1"});
    const struct color *colors[KIT_COUNT(scenes)], *depths[KIT_COUNT(scenes)];
    for (uint32_t scene = 0; scene < KIT_COUNT(scenes); scene++) {
        const struct canvas *canvas = draw_scene(plain, scene);
        colors[scene] = canvas_read(plain, canvas->image);
        depths[scene] = canvas_read(plain, canvas->depth);
    }

    for (size_t v = 0; v < KIT_COUNT(variations); v++) {
        print_message("%s threads %s\n", variations[v].settings.threads, variations[v].flags);
        struct kit *kit = test_kit_with_flags(variations[v].settings, variations[v].flags);
        for (uint32_t scene = 0; scene < KIT_COUNT(scenes); scene++) {
            const struct canvas *canvas = draw_scene(kit, scene);
            assert_canvas(canvas, colors[scene], 0, "colour");
            assert_image(kit, canvas->depth, depths[scene], 0, "depth");
        }
        test_finish(kit);
    }
    test_finish(plain);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pictures_are_the_same_with_each_optimisation_off)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
