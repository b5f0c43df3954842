#include "apron_blur.h"

#include <stdio.h>

enum {
    WIDTH = 640,
    HEIGHT = 360
};

int main(void)
{
    /* Any seam between tiles would show in these ever finer rings. */
    static uint32_t rings[HEIGHT][WIDTH];
    for (int y = 0; y < HEIGHT; y++) {
        for (int x = 0; x < WIDTH; x++)
            rings[y][x] = (x * x + y * y) / 4096 % 2 ? 0xff40c0ff : 0xff602010;
    }

    struct kit *kit = kit_create(NULL);
    const struct kit_image *source =
        kit_image(kit, &(struct kit_image_params){.width = WIDTH, .height = HEIGHT, .data = rings});
    kit_write_png(kit_read_picture(kit, apron_blur(kit, source)), "apron_blur.png");
    puts("The picture is in apron_blur.png");
    return kit_destroy(kit) != 0;
}
