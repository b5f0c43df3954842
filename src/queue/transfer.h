/* Copies, blits, resolves and clears outside a render pass. Each call runs one region to
 * completion, on the calling thread and, when it is large, the pool's workers.
 *
 * Implemented by transfer_copy.c, transfer_convert.c and transfer_rows.c.
 *
 * VK_REMAINING_* may stand for a level or layer count. A function that returns a VkResult needs
 * compiled code, and fails without it. */
#pragma once

#include "format/image_layout.h"
#include "jit/jit.h"
#include "util/thread_pool.h"

/* What a queue lends to its transfers. */
struct tp_transfer_context {
    struct tp_jit *jit;
    struct tp_thread_pool *pool;
};

struct tp_transfer_image {
    const struct tp_image_layout *layout;
    uint8_t *memory; /* the start of the image */
};

/* vkCmdUpdateBuffer too. The two ranges do not overlap. */
void tp_copy_buffer(const struct tp_transfer_context *context, uint8_t *destination,
                    const uint8_t *source, uint64_t size_B);

/* `size_B` is rounded down to a multiple of 4. */
void tp_fill_buffer(const struct tp_transfer_context *context, uint8_t *destination,
                    uint64_t size_B, uint32_t word);

/* `buffer` is the start of the buffer: the region's bufferOffset is added to it. */
void tp_copy_buffer_to_image(const struct tp_transfer_context *context, const uint8_t *buffer,
                             struct tp_transfer_image image, const VkBufferImageCopy *region);
void tp_copy_image_to_buffer(const struct tp_transfer_context *context,
                             struct tp_transfer_image image, uint8_t *buffer,
                             const VkBufferImageCopy *region);

void tp_copy_image(const struct tp_transfer_context *context, struct tp_transfer_image source,
                   struct tp_transfer_image destination, const VkImageCopy *region);

VkResult tp_blit_image(const struct tp_transfer_context *context, struct tp_transfer_image source,
                       struct tp_transfer_image destination, const VkImageBlit *region,
                       VkFilter filter);

VkResult tp_resolve_image(const struct tp_transfer_context *context,
                          struct tp_transfer_image source, struct tp_transfer_image destination,
                          const VkImageResolve *region);

/* vkCmdClearColorImage and vkCmdClearDepthStencilImage: the range's aspects say which member of
 * `value` counts. */
VkResult tp_clear_image(const struct tp_transfer_context *context, struct tp_transfer_image image,
                        const VkImageSubresourceRange *range, const VkClearValue *value);
