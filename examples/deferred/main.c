#include "deferred.h"
#include "timing.h"
#include "window.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_SIZE = 4096
};

static const char usage[] =
    "Usage: deferred [--plain] [--size WxH] [--output FILE] [--window [--frames N]] [--time]\n"
    "Draws a scene with tiled deferred lighting into a PNG, or in a window.\n"
    "\n"
    "  --plain        Use core Vulkan only, so that any driver will do.\n"
    "  --size WxH     The picture's size (1280x720). A PNG is drawn twice as large, then halved.\n"
    "  --output FILE  Where to write it (deferred.png).\n"
    "  --window       Show the scene in an X11 window instead, until that is closed.\n"
    "  --frames N     Close the window after N frames.\n"
    "  --time         Draw no PNG, but time frames with tile shading and without.\n";

static VkExtent2D parse_size(const char *text)
{
    char *end;
    const unsigned long width = strtoul(text, &end, 10);
    const unsigned long height = *end == 'x' ? strtoul(end + 1, &end, 10) : 0;
    if (*end || width < 1 || height < 1 || width > MAX_SIZE || height > MAX_SIZE)
        kit_fail("--size takes WxH, each from 1 to %d, not \"%s\".", MAX_SIZE, text);
    return (VkExtent2D){(uint32_t)width, (uint32_t)height};
}

static unsigned long parse_frames(const char *text)
{
    char *end;
    const long count = strtol(text, &end, 10);
    if (*end || count < 1)
        kit_fail("--frames takes a whole number from 1, not \"%s\".", text);
    return (unsigned long)count;
}

/* Averaging four pixels into one smooths the edges. */
static const struct kit_image *halve(struct kit *kit, const struct kit_image *large)
{
    const struct kit_image *small = kit_image(
        kit, &(struct kit_image_params){.width = large->width / 2, .height = large->height / 2});
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_blit(cmd, large, 0, small, 0);
    kit_run(kit, cmd);
    return small;
}

int main(int argc, char **argv)
{
    enum deferred_mode mode = DEFERRED_TILED;
    VkExtent2D size = {1280, 720};
    const char *output = "deferred.png";
    bool in_window = false, is_timed = false;
    unsigned long frame_limit = 0;
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "--plain") == 0) {
            mode = DEFERRED_PLAIN;
        } else if (strcmp(argv[i], "--size") == 0 && i + 1 < argc) {
            size = parse_size(argv[++i]);
        } else if (strcmp(argv[i], "--output") == 0 && i + 1 < argc) {
            output = argv[++i];
        } else if (strcmp(argv[i], "--window") == 0) {
            in_window = true;
        } else if (strcmp(argv[i], "--time") == 0) {
            is_timed = true;
        } else if (strcmp(argv[i], "--frames") == 0 && i + 1 < argc) {
            frame_limit = parse_frames(argv[++i]);
        } else {
            const bool asked = strcmp(argv[i], "--help") == 0;
            fputs(usage, asked ? stdout : stderr);
            return asked ? 0 : 2;
        }
    }
    if (is_timed)
        return deferred_compare_times(size);
    if (in_window)
        return deferred_run_in_window(mode, size, frame_limit);

    struct kit *kit = kit_create(&(struct kit_options){.core_only = mode != DEFERRED_TILED});
    const struct kit_image *large =
        deferred_render(kit, mode, (VkExtent2D){2 * size.width, 2 * size.height});
    kit_write_png(kit_read_picture(kit, halve(kit, large)), output);
    printf("Drawn on %s. The picture is in %s\n", kit->properties.core.deviceName, output);
    return kit_destroy(kit) != 0;
}
