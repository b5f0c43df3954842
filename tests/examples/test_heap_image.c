#include "heap_image.h"
#include "tilings.h"

#include <string.h>

enum {
    WIDTH = 211,
    HEIGHT = 107,
    GENERATIONS = 9
};

struct board {
    uint8_t cells[HEIGHT][WIDTH][4];
};

static void set_cell(struct board *board, int x, int y, bool alive)
{
    memset(board->cells[y][x], alive ? 255 : 0, 3);
    board->cells[y][x][3] = 255;
}

static void advance(struct board *board)
{
    static const int around[8][2] = {{-1, -1}, {0, -1}, {1, -1}, {-1, 0},
                                     {1, 0},   {-1, 1}, {0, 1},  {1, 1}};
    const struct board before = *board;
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++) {
            int neighbours = 0;
            for (int i = 0; i < 8; i++)
                neighbours += before.cells[(y + around[i][1] + HEIGHT) % HEIGHT]
                                          [(x + around[i][0] + WIDTH) % WIDTH][0] != 0;
            set_cell(board, x, y, neighbours == 3 || (neighbours == 2 && before.cells[y][x][0]));
        }
    }
}

static void plays_life_as_the_host_does(void **state)
{
    (void)state;
    static struct board start, end;
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        set_cell(&start, i % WIDTH, i / WIDTH, kit_hash((uint32_t)i) < 0.35f);
    end = start;
    for (int i = 0; i < GENERATIONS; i++)
        advance(&end);

    for (size_t i = 0; i < KIT_COUNT(tilings); i++) {
        struct kit *kit = test_kit_with(tilings[i]);
        const struct kit_image_params first = {.width = WIDTH, .height = HEIGHT, .data = &start};
        const struct kit_image *last = heap_image_life(kit, kit_image(kit, &first), GENERATIONS);
        assert_pictures_match(kit_read_picture(kit, last),
                              (struct kit_picture){WIDTH, HEIGHT, (const uint8_t *)&end}, 0, 0);
        test_finish(kit);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(plays_life_as_the_host_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
