#include "heap_image.h"

#include <stdio.h>

enum {
    SIZE = 256,
    GENERATIONS = 100
};

int main(void)
{
    static uint32_t cells[SIZE * SIZE];
    for (uint32_t i = 0; i < KIT_COUNT(cells); i++)
        cells[i] = kit_hash(i) < 0.35f ? UINT32_MAX : 0;

    struct kit *kit = kit_create(NULL);
    const struct kit_image_params start = {.width = SIZE, .height = SIZE, .data = cells};
    const struct kit_image *end = heap_image_life(kit, kit_image(kit, &start), GENERATIONS);
    kit_write_png(kit_read_picture(kit, end), "heap_image.png");
    printf("Generation %d is in heap_image.png\n", GENERATIONS);
    return kit_destroy(kit) != 0;
}
