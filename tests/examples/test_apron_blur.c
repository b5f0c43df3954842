#include "apron_blur.h"
#include "tilings.h"

enum {
    WIDTH = 301,
    HEIGHT = 203
};

static uint8_t noise[HEIGHT][WIDTH][4], expected[HEIGHT][WIDTH][4];

static int clamp_index(int index, int count)
{
    return index < 0 ? 0 : index < count ? index : count - 1;
}

static uint8_t blur_at(int x, int y, int channel)
{
    static const uint32_t binomial[] = {1, 8, 28, 56, 70, 56, 28, 8, 1};
    uint32_t sum = 0;
    for (int j = 0; j < 9; j++) {
        for (int i = 0; i < 9; i++) {
            const uint8_t *pixel =
                noise[clamp_index(y + j - 4, HEIGHT)][clamp_index(x + i - 4, WIDTH)];
            sum += binomial[i] * binomial[j] * pixel[channel];
        }
    }
    return (uint8_t)((sum + 0x8000) >> 16);
}

static void equals_a_blur_of_the_whole_picture(void **state)
{
    (void)state;
    uint32_t seed = 0;
    for (int i = 0; i < WIDTH * HEIGHT * 4; i++)
        noise[i / 4 / WIDTH][i / 4 % WIDTH][i % 4] = (uint8_t)kit_random(&seed, 0, 256);
    for (int i = 0; i < WIDTH * HEIGHT * 4; i++)
        expected[i / 4 / WIDTH][i / 4 % WIDTH][i % 4] =
            blur_at(i / 4 % WIDTH, i / 4 / WIDTH, i % 4);

    for (size_t i = 0; i < KIT_COUNT(tilings); i++) {
        struct kit *kit = test_kit_with(tilings[i]);
        const struct kit_image_params source = {.width = WIDTH, .height = HEIGHT, .data = noise};
        const struct kit_image *blurred = apron_blur(kit, kit_image(kit, &source));
        /* A store may round either way. */
        assert_pictures_match(kit_read_picture(kit, blurred),
                              (struct kit_picture){WIDTH, HEIGHT, (const uint8_t *)expected}, 1, 0);
        test_finish(kit);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(equals_a_blur_of_the_whole_picture)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
