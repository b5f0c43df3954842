#include "seam.h"

#include <stdio.h>
#include <string.h>

int main(int argc, char **argv)
{
    bool is_mended = argc == 2 && strcmp(argv[1], "--mended") == 0;
    if (argc > 1 && !is_mended)
        kit_fail("Usage: seam [--mended]");

    struct kit *kit = kit_create(NULL);
    uint32_t apron = is_mended ? SEAM_MENDED_APRON : SEAM_BROKEN_APRON;
    kit_write_png(kit_read_picture(kit, seam_draw(kit, (VkExtent2D){640, 360}, apron)), "seam.png");
    puts("The picture is in seam.png");
    /* Like most programs, it ends well whatever the driver had to say. */
    kit_destroy(kit);
    return 0;
}
