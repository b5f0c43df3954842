/* Deferred lighting, in one tile shading pass or, for comparison, in core Vulkan. */
#ifndef DEFERRED_H
#define DEFERRED_H

#include "kit.h"

enum deferred_mode {
    DEFERRED_TILED,    /* one pass, in which the G-buffer never leaves the chip */
    DEFERRED_PLAIN,    /* a pass and two dispatches, through memory */
    DEFERRED_UNCULLED, /* as plain, but every pixel takes every light: slow, and a reference */
};

/* Draws a frame and waits for it. The image is R8G8B8A8_UNORM. */
const struct kit_image *deferred_render(struct kit *kit, enum deferred_mode mode, VkExtent2D size);

#endif
