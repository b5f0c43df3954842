/* One aspect of a render pass attachment: a depth/stencil view makes two. */
#pragma once

#include "format/image_layout.h"

struct tp_attachment {
    /* In the view's format. Tile queries read only its format and sample count. */
    struct tp_surface surface;
    const void *subresource;  /* as in struct tp_view_descriptor */
    struct tp_shadow *shadow; /* likewise; for the checker, with the start of the image */
    const uint8_t *image;
    /* The debug name of the view, or else of the image, or NULL. It lasts only if the device is
     * observed. */
    const char *name;
    VkImageAspectFlagBits aspect;
    bool feeds_back; /* it may be sampled from memory while it is drawn to */
    VkAttachmentLoadOp load_op;
    VkAttachmentStoreOp store_op;
    VkClearColorValue clear; /* depth is float32[0], stencil uint32[0] */
};
