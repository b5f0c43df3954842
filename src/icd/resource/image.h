#pragma once

#include "format/image_layout.h"
#include "icd/resource/memory.h"

struct tp_image {
    struct tp_object object;
    struct tp_image_layout layout;
    struct tp_memory_needs needs;
    uint8_t *memory; /* NULL until bound */
};

TP_DEFINE_HANDLE(tp_image, VkImage)

/* The usage of all aspects, given that `chain` may have a separate one for stencil. */
VkImageUsageFlags tp_image_usage(VkImageUsageFlags usage, const void *chain);

/* The tile heap takes only the images that the specification promises on every device: of this
 * kind, and with one level, one layer and one sample. */
bool tp_image_kind_suits_tile_heap(VkImageType type, VkImageTiling tiling,
                                   VkImageCreateFlags flags);
