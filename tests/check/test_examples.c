/* Rule C2: the examples get no finding, and the checker changes none of their pictures. */
#include "test_support.h"

#include "apron_blur.h"
#include "deferred.h"
#include "heap_image.h"
#include "tile_culling.h"

#include <stdlib.h>

typedef const struct kit_image *example(struct kit *kit);

static const VkExtent2D size = {250, 130};

static const struct kit_image *stripes(struct kit *kit)
{
    const size_t count = (size_t)size.width * size.height;
    uint32_t *texels = kit_alloc(kit, count * sizeof(*texels));
    for (size_t i = 0; i < count; i++)
        texels[i] = i % 7 < 3 ? UINT32_MAX : 0;
    return kit_image(kit, &(struct kit_image_params){
                              .width = size.width, .height = size.height, .data = texels});
}

static const struct kit_image *deferred(struct kit *kit)
{
    return deferred_render(kit, DEFERRED_TILED, size);
}

static const struct kit_image *blur(struct kit *kit)
{
    return apron_blur(kit, stripes(kit));
}

static const struct kit_image *life(struct kit *kit)
{
    return heap_image_life(kit, stripes(kit), 4);
}

static const struct kit_image *culling(struct kit *kit)
{
    const struct disc discs[] = {{96, 60, 50, {255, 0, 0, 255}}, {200, 100, 20, {0, 255, 0, 255}}};
    return tile_culling_draw(kit, size, discs, KIT_COUNT(discs)).image;
}

static void is_silent_and_unchanged(void **state)
{
    example *run = *(example **)*state;
    struct kit *kits[2];
    struct kit_picture pictures[2];
    for (int checks = 0; checks < 2; checks++) {
        setenv("TILEPIPE_CHECK", checks ? "1" : "0", true);
        kits[checks] = test_kit(NULL);
        pictures[checks] = kit_read_picture(kits[checks], run(kits[checks]));
    }
    assert_pictures_match(pictures[1], pictures[0], 0, 0);
    test_finish(kits[0]);
    test_finish(kits[1]);
}

#define EXAMPLE_TEST(name)                                            \
    {                                                                 \
        #name, is_silent_and_unchanged, .initial_state = &(example *) \
        {                                                             \
            name                                                      \
        }                                                             \
    }

int main(void)
{
    const struct CMUnitTest tests[] = {EXAMPLE_TEST(deferred), EXAMPLE_TEST(blur),
                                       EXAMPLE_TEST(life), EXAMPLE_TEST(culling)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
