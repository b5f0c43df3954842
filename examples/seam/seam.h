#pragma once

#include "kit.h"

enum {
    SEAM_BROKEN_APRON = 2,
    SEAM_MENDED_APRON = 3, /* the radius in soften.comp */
};

/* Draws a sunset and softens it, in one pass. */
const struct kit_image *seam_draw(struct kit *kit, VkExtent2D size, uint32_t apron);
