#pragma once

#include "format/image_layout.h"
#include "icd/resource/memory.h"

/* A multi-planar image is an array of these, each an ordinary image. The first is the object. */
struct tp_image {
    struct tp_object object;
    struct tp_image_layout layout;
    VkImageUsageFlags usage; /* of all aspects; kept by the checker */
    struct tp_memory_needs needs;
    uint8_t *memory;   /* NULL until bound */
    uint64_t offset_B; /* in the memory that it is bound to together with the planes before it */
    uint32_t plane_count;
    bool is_disjoint, feeds_back;
};

TP_DEFINE_HANDLE(tp_image, VkImage)

/* The plane that `aspects` names, or else the first. */
static inline struct tp_image *tp_image_plane(VkImage handle, VkImageAspectFlags aspects)
{
    struct tp_image *image = tp_image_from(handle);
    uint32_t index =
        aspects & VK_IMAGE_ASPECT_PLANE_2_BIT ? 2 : !!(aspects & VK_IMAGE_ASPECT_PLANE_1_BIT);
    return index < image->plane_count ? &image[index] : image;
}

/* The usage of all aspects, given that `chain` may have a separate one for stencil. */
VkImageUsageFlags tp_image_usage(VkImageUsageFlags usage, const void *chain);

/* The tile heap takes only the images that the specification promises on every device: of this
 * kind, and with one level, one layer and one sample. */
bool tp_image_kind_suits_tile_heap(VkImageType type, VkImageTiling tiling,
                                   VkImageCreateFlags flags);
