/* Transfer commands, recorded one region at a time. */
#include "icd/cmd/command_buffer.h"
#include "icd/resource/buffer.h"
#include "icd/resource/image.h"

static struct tp_transfer_image transfer_image(VkImage handle, VkImageAspectFlags aspects)
{
    const struct tp_image *image = tp_image_plane(handle, aspects);
    return (struct tp_transfer_image){&image->layout, image->memory};
}

void tp_CmdCopyBuffer(VkCommandBuffer handle, VkBuffer source, VkBuffer destination, uint32_t count,
                      const VkBufferCopy *regions)
{
    for (uint32_t i = 0; i < count; i++) {
        struct tp_buffer_copy copy = {
            .destination = tp_buffer_address(destination, regions[i].dstOffset),
            .source = tp_buffer_address(source, regions[i].srcOffset),
            .size_B = regions[i].size,
        };
        tp_cmd_record(handle, TP_COMMAND_COPY_BUFFER, &copy, sizeof(copy));
    }
}

void tp_CmdUpdateBuffer(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset_B,
                        VkDeviceSize size_B, const void *data)
{
    struct tp_buffer_copy copy = {
        .destination = tp_buffer_address(buffer, offset_B),
        .source = tp_cmd_alloc(tp_command_buffer_from(handle), data, size_B),
        .size_B = size_B,
    };
    tp_cmd_record(handle, TP_COMMAND_COPY_BUFFER, &copy, sizeof(copy));
}

void tp_CmdFillBuffer(VkCommandBuffer handle, VkBuffer buffer, VkDeviceSize offset_B,
                      VkDeviceSize size_B, uint32_t word)
{
    struct tp_buffer_descriptor range = tp_buffer_range(buffer, offset_B, size_B);
    struct tp_buffer_fill fill = {range.address, range.size_B, word};
    tp_cmd_record(handle, TP_COMMAND_FILL_BUFFER, &fill, sizeof(fill));
}

static void record_buffer_image_copies(VkCommandBuffer handle, enum tp_command_type type,
                                       VkBuffer buffer, VkImage image, uint32_t count,
                                       const VkBufferImageCopy *regions)
{
    for (uint32_t i = 0; i < count; i++) {
        struct tp_buffer_image_copy copy = {
            tp_buffer_address(buffer, 0),
            transfer_image(image, regions[i].imageSubresource.aspectMask), regions[i]};
        tp_cmd_record(handle, type, &copy, sizeof(copy));
    }
}

void tp_CmdCopyBufferToImage(VkCommandBuffer handle, VkBuffer buffer, VkImage image,
                             VkImageLayout layout, uint32_t count, const VkBufferImageCopy *regions)
{
    record_buffer_image_copies(handle, TP_COMMAND_COPY_BUFFER_TO_IMAGE, buffer, image, count,
                               regions);
}

void tp_CmdCopyImageToBuffer(VkCommandBuffer handle, VkImage image, VkImageLayout layout,
                             VkBuffer buffer, uint32_t count, const VkBufferImageCopy *regions)
{
    record_buffer_image_copies(handle, TP_COMMAND_COPY_IMAGE_TO_BUFFER, buffer, image, count,
                               regions);
}

void tp_CmdCopyImage(VkCommandBuffer handle, VkImage source, VkImageLayout source_layout,
                     VkImage destination, VkImageLayout destination_layout, uint32_t count,
                     const VkImageCopy *regions)
{
    for (uint32_t i = 0; i < count; i++) {
        struct tp_image_copy copy = {
            transfer_image(source, regions[i].srcSubresource.aspectMask),
            transfer_image(destination, regions[i].dstSubresource.aspectMask), regions[i]};
        tp_cmd_record(handle, TP_COMMAND_COPY_IMAGE, &copy, sizeof(copy));
    }
}

void tp_CmdBlitImage(VkCommandBuffer handle, VkImage source, VkImageLayout source_layout,
                     VkImage destination, VkImageLayout destination_layout, uint32_t count,
                     const VkImageBlit *regions, VkFilter filter)
{
    for (uint32_t i = 0; i < count; i++) {
        struct tp_image_blit blit = {
            transfer_image(source, regions[i].srcSubresource.aspectMask),
            transfer_image(destination, regions[i].dstSubresource.aspectMask), regions[i], filter};
        tp_cmd_record(handle, TP_COMMAND_BLIT_IMAGE, &blit, sizeof(blit));
    }
}

void tp_CmdResolveImage(VkCommandBuffer handle, VkImage source, VkImageLayout source_layout,
                        VkImage destination, VkImageLayout destination_layout, uint32_t count,
                        const VkImageResolve *regions)
{
    struct tp_image_resolve resolve = {.source = transfer_image(source, VK_IMAGE_ASPECT_COLOR_BIT),
                                       .destination =
                                           transfer_image(destination, VK_IMAGE_ASPECT_COLOR_BIT)};
    for (uint32_t i = 0; i < count; i++) {
        resolve.region = regions[i];
        tp_cmd_record(handle, TP_COMMAND_RESOLVE_IMAGE, &resolve, sizeof(resolve));
    }
}

static void record_clears(VkCommandBuffer handle, VkImage image, VkClearValue value, uint32_t count,
                          const VkImageSubresourceRange *ranges)
{
    for (uint32_t i = 0; i < count; i++) {
        struct tp_image_clear clear = {transfer_image(image, ranges[i].aspectMask), ranges[i],
                                       value};
        tp_cmd_record(handle, TP_COMMAND_CLEAR_IMAGE, &clear, sizeof(clear));
    }
}

void tp_CmdClearColorImage(VkCommandBuffer handle, VkImage image, VkImageLayout layout,
                           const VkClearColorValue *color, uint32_t count,
                           const VkImageSubresourceRange *ranges)
{
    record_clears(handle, image, (VkClearValue){.color = *color}, count, ranges);
}

void tp_CmdClearDepthStencilImage(VkCommandBuffer handle, VkImage image, VkImageLayout layout,
                                  const VkClearDepthStencilValue *value, uint32_t count,
                                  const VkImageSubresourceRange *ranges)
{
    record_clears(handle, image, (VkClearValue){.depthStencil = *value}, count, ranges);
}
