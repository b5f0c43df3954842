/* Rule D1: tiles, threads and the limit on binning memory change no bit of a picture or a query. */
#include "scene.h"
#include "seeds.h"

#include <stdio.h>

static struct seeds seeds;

static struct kit *random_device(uint32_t *seed, const char *bin_limit,
                                 char description[static 128])
{
    char size[32], order[32], threads[16];
    const uint32_t width = 16 + 16 * test_random_below(seed, 6),
                   height = 16 + 16 * test_random_below(seed, 5);
    snprintf(size, sizeof(size), "%ux%u", width, height);
    snprintf(order, sizeof(order), "random:%u", test_random(seed));
    snprintf(threads, sizeof(threads), "%u", 1 + test_random_below(seed, 5));
    snprintf(description, 128, "tiles %s, %s, %s threads, bin limit %s", size, order, threads,
             bin_limit);
    return test_kit_with((struct test_settings){
        .tile_size = size, .tile_order = order, .threads = threads, .bin_limit = bin_limit});
}

static void check_scene(uint32_t seed)
{
    struct kit *plain =
        test_kit_with((struct test_settings){.tile_size = "256x256", .threads = "1"});
    VkPipelineCache cache = kit_pipeline_cache(plain, NULL);
    const struct scene expected = draw_random_scene(plain, cache, seed);
    const struct color *colors = canvas_read(plain, expected.canvas->image);
    const struct color *depths =
        expected.canvas->depth ? canvas_read(plain, expected.canvas->depth) : NULL;

    /* Compiling would take most of the time. */
    const struct kit_cache_data *code = kit_save_pipeline_cache(plain, cache);

    static const char *const bin_limits[] = {"256", "1", "0"};
    uint32_t settings_seed = ~seed;
    for (size_t i = 0; i < KIT_COUNT(bin_limits); i++) {
        char settings[128], subject[160];
        struct kit *kit = random_device(&settings_seed, bin_limits[i], settings);
        snprintf(subject, sizeof(subject), "seed %u with %s", seed, settings);
        const struct scene actual = draw_random_scene(kit, kit_pipeline_cache(kit, code), seed);
        assert_canvas(actual.canvas, colors, 0, subject);
        if (depths)
            assert_image(kit, actual.canvas->depth, depths, 0, subject);
        for (uint32_t k = 0; k < SCENE_COUNTER_COUNT; k++)
            assert_near((double)actual.counters[k], (double)expected.counters[k], 0,
                        "counter %u of %s", k, subject);
        test_finish(kit);
    }
    test_finish(plain);
}

static void random_scenes_are_bit_identical(void **state)
{
    (void)state;
    for (uint32_t seed = seeds.first; seed != seeds.end; seed++)
        check_scene(seed);
}

int main(int argc, char **argv)
{
    seeds = parse_seeds(argc, argv);
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_scenes_are_bit_identical)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
