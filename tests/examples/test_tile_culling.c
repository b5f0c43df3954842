#include "tile_culling.h"
#include "tilings.h"

#include <string.h>

enum {
    WIDTH = 301,
    HEIGHT = 203,
    DISC_COUNT = 100
};

static struct disc discs[DISC_COUNT];
static uint8_t expected[HEIGHT][WIDTH][4];

static bool covers(const struct disc *disc, int x, int y)
{
    return (x - disc->x) * (x - disc->x) + (y - disc->y) * (y - disc->y) <=
           disc->radius * disc->radius;
}

/* Some lie partly or wholly outside the frame. */
static void scatter_and_paint(void)
{
    uint32_t seed = 0;
    for (int i = 0; i < DISC_COUNT; i++) {
        struct disc *disc = &discs[i];
        *disc = (struct disc){.rgba = {(uint8_t)i, (uint8_t)(i * 37), 200, 255}};
        disc->x = (int32_t)kit_random(&seed, -30, WIDTH + 30);
        disc->y = (int32_t)kit_random(&seed, -30, HEIGHT + 30);
        disc->radius = (int32_t)kit_random(&seed, 0, 30);
        for (int pixel = 0; pixel < WIDTH * HEIGHT; pixel++) {
            if (covers(disc, pixel % WIDTH, pixel / WIDTH))
                memcpy(expected[pixel / WIDTH][pixel % WIDTH], disc->rgba, 4);
        }
    }
}

/* By trying every pixel of the disc. Edge tiles count at their full size. */
static bool touches(const struct disc *disc, int left, int top, VkExtent3D tile)
{
    for (int y = disc->y - disc->radius; y <= disc->y + disc->radius; y++) {
        for (int x = disc->x - disc->radius; x <= disc->x + disc->radius; x++) {
            if (x >= left && x < left + (int)tile.width && y >= top && y < top + (int)tile.height &&
                covers(disc, x, y))
                return true;
        }
    }
    return false;
}

static uint32_t count_needed_draws(VkExtent3D tile)
{
    uint32_t count = 0;
    for (int top = 0; top < HEIGHT; top += (int)tile.height) {
        for (int left = 0; left < WIDTH; left += (int)tile.width) {
            for (int i = 0; i < DISC_COUNT; i++)
                count += touches(&discs[i], left, top, tile);
        }
    }
    return count;
}

static void draws_everything_with_only_the_needed_draws(void **state)
{
    (void)state;
    scatter_and_paint();
    for (size_t i = 0; i < KIT_COUNT(tilings); i++) {
        struct kit *kit = test_kit_with(tilings[i]);
        const struct culled_drawing drawing =
            tile_culling_draw(kit, (VkExtent2D){WIDTH, HEIGHT}, discs, DISC_COUNT);
        assert_pictures_match(kit_read_picture(kit, drawing.image),
                              (struct kit_picture){WIDTH, HEIGHT, (const uint8_t *)expected}, 0, 0);
        assert_int_equal(drawing.draw_count, count_needed_draws(drawing.tiles.tileSize));
        test_finish(kit);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(draws_everything_with_only_the_needed_draws)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
