#include "wsi/save_frame.h"

#include "wsi/library.h"

#include <inttypes.h>
#include <png.h>
#include <stdio.h>
#include <stdlib.h>

#define PNG_SYMBOLS(X) X(png_image_write_to_file)
TP_DEFINE_LIBRARY(png, "libpng16.so.16", PNG_SYMBOLS);

static bool is_chosen(const struct tp_settings *settings, uint64_t number)
{
    for (uint32_t i = 0; i < settings->saved_range_count; i++) {
        if (number >= settings->saved_ranges[i].first && number <= settings->saved_ranges[i].last)
            return true;
    }
    return false;
}

static void write_png(struct tp_frame frame, const char *path)
{
    uint32_t *pixels = malloc(tp_frame_size_B(&frame));
    if (!pixels) {
        tp_log("cannot write %s: out of memory", path);
        return;
    }
    /* Colours that are multiplied by alpha then look as they would over black. */
    frame.is_opaque = true;
    tp_frame_pack(&frame, pixels);

    png_image image = {
        .version = PNG_IMAGE_VERSION,
        .width = frame.image.width,
        .height = frame.image.height,
        .format = PNG_FORMAT_BGRA,
    };
    if (!png.png_image_write_to_file(&image, path, 0, pixels, 0, NULL))
        tp_log("cannot write %s: %s", path, image.message);
    free(pixels);
}

void tp_save_frame_if_chosen(const struct tp_settings *settings, uint64_t number,
                             const struct tp_frame *frame)
{
    if (!is_chosen(settings, number) || !tp_library_load(&png_library))
        return;
    char path[sizeof(settings->save_folder) + sizeof("/frame-18446744073709551615.png")];
    snprintf(path, sizeof(path), "%s/frame-%06" PRIu64 ".png", settings->save_folder, number);
    write_png(*frame, path);
}
