/* Deferred lighting, in one tile shading pass or, for comparison, in core Vulkan. */
#pragma once

#include "kit.h"

enum deferred_mode {
    DEFERRED_TILED,    /* one pass, in which the G-buffer never leaves the chip */
    DEFERRED_PLAIN,    /* a pass and two dispatches, through memory */
    DEFERRED_UNCULLED, /* as plain, but every pixel takes every light: slow, and a reference */
};

/* All that frames of one size need. It lasts as long as the kit. */
struct deferred *deferred_create(struct kit *kit, enum deferred_mode mode, VkExtent2D size);
/* Draws a frame, with the camera turned aside, and waits for it. The image is R8G8B8A8_UNORM. */
const struct kit_image *deferred_draw(struct kit *kit, const struct deferred *renderer, float turn);
/* Both, for a single frame. */
const struct kit_image *deferred_render(struct kit *kit, enum deferred_mode mode, VkExtent2D size);
