/* VK_KHR_copy_commands2. Its regions add only a pNext chain, which nothing here extends, so these
 * commands forward to the ones whose regions are already plain data. */
#include "icd/tables.h"

void tp_CmdCopyBuffer2(VkCommandBuffer handle, const VkCopyBufferInfo2 *info)
{
    for (uint32_t i = 0; i < info->regionCount; i++) {
        const VkBufferCopy2 *region = &info->pRegions[i];
        VkBufferCopy plain = {region->srcOffset, region->dstOffset, region->size};
        tp_CmdCopyBuffer(handle, info->srcBuffer, info->dstBuffer, 1, &plain);
    }
}

static VkBufferImageCopy plain_region(const VkBufferImageCopy2 *region)
{
    return (VkBufferImageCopy){region->bufferOffset,      region->bufferRowLength,
                               region->bufferImageHeight, region->imageSubresource,
                               region->imageOffset,       region->imageExtent};
}

void tp_CmdCopyBufferToImage2(VkCommandBuffer handle, const VkCopyBufferToImageInfo2 *info)
{
    for (uint32_t i = 0; i < info->regionCount; i++) {
        VkBufferImageCopy plain = plain_region(&info->pRegions[i]);
        tp_CmdCopyBufferToImage(handle, info->srcBuffer, info->dstImage, info->dstImageLayout, 1,
                                &plain);
    }
}

void tp_CmdCopyImageToBuffer2(VkCommandBuffer handle, const VkCopyImageToBufferInfo2 *info)
{
    for (uint32_t i = 0; i < info->regionCount; i++) {
        VkBufferImageCopy plain = plain_region(&info->pRegions[i]);
        tp_CmdCopyImageToBuffer(handle, info->srcImage, info->srcImageLayout, info->dstBuffer, 1,
                                &plain);
    }
}

/* Copies and resolves have regions of the same shape. */
#define PLAIN_IMAGE_REGION(region)                                                             \
    {(region).srcSubresource, (region).srcOffset, (region).dstSubresource, (region).dstOffset, \
     (region).extent}

void tp_CmdCopyImage2(VkCommandBuffer handle, const VkCopyImageInfo2 *info)
{
    for (uint32_t i = 0; i < info->regionCount; i++) {
        tp_CmdCopyImage(handle, info->srcImage, info->srcImageLayout, info->dstImage,
                        info->dstImageLayout, 1,
                        &(VkImageCopy)PLAIN_IMAGE_REGION(info->pRegions[i]));
    }
}

void tp_CmdResolveImage2(VkCommandBuffer handle, const VkResolveImageInfo2 *info)
{
    for (uint32_t i = 0; i < info->regionCount; i++) {
        tp_CmdResolveImage(handle, info->srcImage, info->srcImageLayout, info->dstImage,
                           info->dstImageLayout, 1,
                           &(VkImageResolve)PLAIN_IMAGE_REGION(info->pRegions[i]));
    }
}

void tp_CmdBlitImage2(VkCommandBuffer handle, const VkBlitImageInfo2 *info)
{
    for (uint32_t i = 0; i < info->regionCount; i++) {
        const VkImageBlit2 *region = &info->pRegions[i];
        VkImageBlit plain = {
            .srcSubresource = region->srcSubresource,
            .srcOffsets = {region->srcOffsets[0], region->srcOffsets[1]},
            .dstSubresource = region->dstSubresource,
            .dstOffsets = {region->dstOffsets[0], region->dstOffsets[1]},
        };
        tp_CmdBlitImage(handle, info->srcImage, info->srcImageLayout, info->dstImage,
                        info->dstImageLayout, 1, &plain, info->filter);
    }
}
