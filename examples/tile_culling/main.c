#include "tile_culling.h"

#include <stdio.h>

enum {
    WIDTH = 640,
    HEIGHT = 640,
    DISC_COUNT = 500
};

int main(void)
{
    /* The seeds of a sunflower. */
    struct disc discs[DISC_COUNT];
    for (int i = 0; i < DISC_COUNT; i++) {
        const float angle = 2.39996f * (float)i, out = sqrtf((float)i / DISC_COUNT);
        discs[i] = (struct disc){
            .x = (int32_t)(WIDTH * (0.5f + 0.46f * out * cosf(angle))),
            .y = (int32_t)(HEIGHT * (0.5f + 0.46f * out * sinf(angle))),
            .radius = (int32_t)kit_mix(6.0f, 12.0f, out),
            .rgba = {255, (uint8_t)kit_mix(60.0f, 220.0f, out), 40, 255},
        };
    }

    struct kit *kit = kit_create(NULL);
    const struct culled_drawing drawing =
        tile_culling_draw(kit, (VkExtent2D){WIDTH, HEIGHT}, discs, DISC_COUNT);
    const VkExtent3D tile = drawing.tiles.tileSize;
    const uint32_t tile_count =
        kit_divide_up(WIDTH, tile.width) * kit_divide_up(HEIGHT, tile.height);
    kit_write_png(kit_read_picture(kit, drawing.image), "tile_culling.png");
    printf("%u tiles ran %u of %u draws. The picture is in tile_culling.png\n", tile_count,
           drawing.draw_count, tile_count * DISC_COUNT);
    return kit_destroy(kit) != 0;
}
