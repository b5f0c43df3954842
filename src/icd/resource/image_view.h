#pragma once

#include "icd/resource/image.h"
#include "jit/descriptor.h"
#include "tilemem/attachment.h"

struct tp_image_view {
    struct tp_object object;
    const struct tp_image *image;
    VkFormat format;
    uint32_t first_level, first_layer;
    struct tp_view_descriptor descriptor;
    struct tp_view_descriptor parts[]; /* of a YCbCr format */
};

TP_DEFINE_HANDLE(tp_image_view, VkImageView)

/* Points an attachment, whose aspect is set, at the view. As the specification asks of attachments,
 * the view's own aspect mask does not count. */
void tp_image_view_attach(VkImageView handle, struct tp_attachment *attachment);
