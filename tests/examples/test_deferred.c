/* The argument, if any, is a pattern for the names of the tests to run. */
#include "deferred.h"
#include "tilings.h"

/* Neither is a multiple of the cluster size. */
enum {
    WIDTH = 488,
    HEIGHT = 275
};

static struct kit_picture render(struct kit *kit, enum deferred_mode mode)
{
    return kit_read_picture(kit, deferred_render(kit, mode, (VkExtent2D){WIDTH, HEIGHT}));
}

/* Comparing with the reference means something only if it has both lanterns and shadows. */
static void reference_has_light_and_dark(void **state)
{
    const struct kit_picture picture = render(*state, DEFERRED_PLAIN);
    size_t light = 0, dark = 0;
    for (size_t i = 0; i < (size_t)WIDTH * HEIGHT; i++) {
        light += picture.rgba[i * 4] > 192;
        dark += picture.rgba[i * 4] < 64;
    }
    assert_true(light > WIDTH * HEIGHT / 50);
    assert_true(dark > WIDTH * HEIGHT / 50);
}

static void reference_loses_no_light_by_culling(void **state)
{
    assert_pictures_match(render(*state, DEFERRED_PLAIN), render(*state, DEFERRED_UNCULLED), 0, 0);
}

static void tiled_matches_lavapipe(void **state)
{
    struct kit *lavapipe = test_lavapipe_kit();
    const struct kit_picture tiled = render(*state, DEFERRED_TILED);
    const struct kit_picture reference = render(lavapipe, DEFERRED_PLAIN);
    /* Drivers may differ in the level of detail and the filter's precision, which the bumps
     * magnify, and in the last bit of a vertex, which moves a pixel across an edge. */
    assert_pictures_match(tiled, reference, 8, WIDTH * HEIGHT / 250);
    assert_true(kit_compare(tiled, reference, 0).mean < 0.6);
    test_finish(lavapipe);
}

static void tiled_matches_plain(void **state)
{
    /* The shaders differ, so their arithmetic may be contracted differently. */
    assert_pictures_match(render(*state, DEFERRED_TILED), render(*state, DEFERRED_PLAIN), 1, 0);
}

static void tiled_is_the_same_for_every_tiling(void **state)
{
    const struct kit_picture usual = render(*state, DEFERRED_TILED);
    for (size_t i = 0; i < KIT_COUNT(tilings); i++) {
        struct kit *kit = test_kit_with(tilings[i]);
        assert_pictures_match(render(kit, DEFERRED_TILED), usual, 0, 0);
        test_finish(kit);
    }
}

static void tiled_is_the_same_without_drawing_ahead(void **state)
{
    struct kit *ahead = test_kit_with((struct test_settings){.threads = "3"});
    struct kit *in_turn = test_kit_with_flags((struct test_settings){.threads = "3"}, "noahead");
    (void)state;
    assert_pictures_match(render(ahead, DEFERRED_TILED), render(in_turn, DEFERRED_TILED), 0, 0);
    test_finish(ahead);
    test_finish(in_turn);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        LAVAPIPE_TEST(reference_has_light_and_dark),
        LAVAPIPE_TEST(reference_loses_no_light_by_culling),
        KIT_TEST(tiled_matches_lavapipe),
        KIT_TEST(tiled_matches_plain),
        KIT_TEST(tiled_is_the_same_for_every_tiling),
        cmocka_unit_test(tiled_is_the_same_without_drawing_ahead),
    };
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
