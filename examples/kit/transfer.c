#include "kit_internal.h"

static VkExtent3D level_extent(const struct kit_image *image, uint32_t level)
{
    return (VkExtent3D){KIT_OR(image->width >> level, 1), KIT_OR(image->height >> level, 1),
                        KIT_OR(image->depth >> level, 1)};
}

static VkImageSubresourceLayers all_layers(const struct kit_image *image,
                                           struct kit_subresource part)
{
    const VkImageAspectFlags lowest_aspect = image->aspects & -image->aspects;
    return (VkImageSubresourceLayers){KIT_OR(part.aspect, lowest_aspect), part.level, 0,
                                      image->layers};
}

/* A buffer for the part, and the region that copies between the two. */
static struct kit_buffer *stage(struct kit *kit, const struct kit_image *image,
                                struct kit_subresource part, const void *texels,
                                VkBufferImageCopy *region)
{
    const VkExtent3D extent = level_extent(image, part.level);
    *region =
        (VkBufferImageCopy){.imageSubresource = all_layers(image, part), .imageExtent = extent};
    const VkDeviceSize texel_size_B =
        kit_texel_size_B(image->format, region->imageSubresource.aspectMask);
    return kit_buffer_with(
        kit, texels, texel_size_B * extent.width * extent.height * extent.depth * image->layers);
}

void kit_write_image(struct kit *kit, const struct kit_image *image, struct kit_subresource part,
                     const void *texels)
{
    VkBufferImageCopy region;
    const struct kit_buffer *staging = stage(kit, image, part, texels, &region);
    VkCommandBuffer cmd = kit_begin(kit);
    vkCmdCopyBufferToImage(cmd, staging->handle, image->handle, VK_IMAGE_LAYOUT_GENERAL, 1,
                           &region);
    kit_run(kit, cmd);
}

void *kit_read_subresource(struct kit *kit, const struct kit_image *image,
                           struct kit_subresource part)
{
    VkBufferImageCopy region;
    const struct kit_buffer *staging = stage(kit, image, part, NULL, &region);
    VkCommandBuffer cmd = kit_begin(kit);
    vkCmdCopyImageToBuffer(cmd, image->handle, VK_IMAGE_LAYOUT_GENERAL, staging->handle, 1,
                           &region);
    kit_run(kit, cmd);
    return staging->data;
}

void *kit_read_image(struct kit *kit, const struct kit_image *image)
{
    return kit_read_subresource(kit, image, (struct kit_subresource){0});
}

static VkOffset3D far_corner(const struct kit_image *image, uint32_t level)
{
    const VkExtent3D extent = level_extent(image, level);
    return (VkOffset3D){(int32_t)extent.width, (int32_t)extent.height, (int32_t)extent.depth};
}

void kit_cmd_blit(VkCommandBuffer cmd, const struct kit_image *from, uint32_t from_level,
                  const struct kit_image *to, uint32_t to_level)
{
    const VkImageBlit blit = {
        .srcSubresource = all_layers(from, (struct kit_subresource){.level = from_level}),
        .srcOffsets[1] = far_corner(from, from_level),
        .dstSubresource = all_layers(to, (struct kit_subresource){.level = to_level}),
        .dstOffsets[1] = far_corner(to, to_level),
    };
    vkCmdBlitImage(cmd, from->handle, VK_IMAGE_LAYOUT_GENERAL, to->handle, VK_IMAGE_LAYOUT_GENERAL,
                   1, &blit, VK_FILTER_LINEAR);
}

void kit_make_mipmaps(struct kit *kit, const struct kit_image *image)
{
    if (image->levels == 1)
        return;

    VkCommandBuffer cmd = kit_begin(kit);
    for (uint32_t level = 1; level < image->levels; level++) {
        kit_cmd_blit(cmd, image, level - 1, image, level);
        kit_cmd_barrier(cmd);
    }
    kit_run(kit, cmd);
}
