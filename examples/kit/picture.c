#include "kit_internal.h"

#include <png.h>
#include <stdlib.h>
#include <string.h>

struct kit_picture kit_read_picture(struct kit *kit, const struct kit_image *image)
{
    if (image->format < VK_FORMAT_R8G8B8A8_UNORM || image->format > VK_FORMAT_R8G8B8A8_SRGB)
        kit_fail("An image of format %d is not a picture.", image->format);
    return (struct kit_picture){image->width, image->height, kit_read_image(kit, image)};
}

void kit_write_png(struct kit_picture picture, const char *path)
{
    const size_t pixel_count = (size_t)picture.width * picture.height;
    uint8_t *rgb = malloc(pixel_count * 3);
    if (!rgb)
        kit_fail("Out of memory for %s.", path);
    for (size_t i = 0; i < pixel_count; i++)
        memcpy(&rgb[i * 3], &picture.rgba[i * 4], 3);

    png_image png = {
        .version = PNG_IMAGE_VERSION,
        .width = picture.width,
        .height = picture.height,
        .format = PNG_FORMAT_RGB,
    };
    const bool written = png_image_write_to_file(&png, path, 0, rgb, 0, NULL);
    free(rgb);
    if (!written)
        kit_fail("Cannot write %s: %s", path, png.message);
}

struct kit_difference kit_compare(struct kit_picture a, struct kit_picture b, uint32_t tolerance)
{
    if (a.width != b.width || a.height != b.height)
        kit_fail("Pictures of %ux%u and %ux%u.", a.width, a.height, b.width, b.height);

    const size_t pixel_count = (size_t)a.width * a.height;
    struct kit_difference difference = {0};
    uint64_t sum = 0;
    for (size_t pixel = 0; pixel < pixel_count; pixel++) {
        uint32_t largest = 0;
        for (size_t i = pixel * 4; i < pixel * 4 + 4; i++) {
            const uint32_t distance = (uint32_t)abs(a.rgba[i] - b.rgba[i]);
            sum += distance;
            largest = distance > largest ? distance : largest;
        }
        if (largest > difference.max)
            difference.max = largest;
        if (largest > tolerance && difference.outliers++ == 0)
            difference.first = (VkOffset2D){(int32_t)(pixel % a.width), (int32_t)(pixel / a.width)};
    }
    difference.mean = (double)sum / (double)(pixel_count * 4);
    return difference;
}
