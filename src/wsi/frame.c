#include "wsi/frame.h"

const VkFormat tp_frame_formats[] = {
    VK_FORMAT_B8G8R8A8_UNORM,
    VK_FORMAT_B8G8R8A8_SRGB,
    VK_FORMAT_R8G8B8A8_UNORM,
    VK_FORMAT_R8G8B8A8_SRGB,
};

static uint32_t swap_red_and_blue(uint32_t pixel)
{
    return (pixel & 0xff00ff00) | (pixel >> 16 & 0xff) | (pixel & 0xff) << 16;
}

void tp_frame_pack(const struct tp_frame *frame, uint32_t *pixels)
{
    const struct tp_surface image = frame->image;
    bool is_red_first =
        image.format == VK_FORMAT_R8G8B8A8_UNORM || image.format == VK_FORMAT_R8G8B8A8_SRGB;
    uint32_t alpha = frame->is_opaque ? 0xff000000 : 0;

    for (size_t y = 0; y < image.height; y++) {
        const uint32_t *row = (const uint32_t *)(image.texels + y * image.row_B);
        for (uint32_t x = 0; x < image.width; x++)
            *pixels++ = (is_red_first ? swap_red_and_blue(row[x]) : row[x]) | alpha;
    }
}
