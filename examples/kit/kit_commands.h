/* Command buffers, barriers, and the tile commands without their empty structures. */
#pragma once

#include "kit_resources.h"

/* A primary command buffer, being recorded. */
VkCommandBuffer kit_begin(struct kit *kit);
/* A secondary one. It continues a pass if `usage` says so. */
VkCommandBuffer kit_begin_secondary(struct kit *kit, VkCommandBufferUsageFlags usage,
                                    const VkCommandBufferInheritanceInfo *inheritance);
/* Ends a primary command buffer, after a barrier that lets the host read what it wrote. */
void kit_end(VkCommandBuffer cmd);
/* Submits ended command buffers as one batch and waits. They can be submitted again. */
void kit_submit(struct kit *kit, uint32_t queue, const VkCommandBuffer *cmds, uint32_t count);
/* Ends, submits to queue 0, waits, and frees the command buffer. */
void kit_run(struct kit *kit, VkCommandBuffer cmd);

/* Outside a pass: everything before, then everything after. */
void kit_cmd_barrier(VkCommandBuffer cmd);
/* Inside a tile shading pass: the same for the draws and dispatches of a tile. */
void kit_cmd_tile_barrier(VkCommandBuffer cmd);
/* Inside a pass: a by-region barrier that names just what it orders. */
void kit_cmd_region_barrier(VkCommandBuffer cmd, VkPipelineStageFlags2 src_stages,
                            VkAccessFlags2 src_access, VkPipelineStageFlags2 dst_stages,
                            VkAccessFlags2 dst_access);
void kit_cmd_transition(VkCommandBuffer cmd, const struct kit_image *image, VkImageLayout from,
                        VkImageLayout to);
/* From UNDEFINED to GENERAL. An image in the tile heap needs it whenever its contents were lost. */
void kit_cmd_discard_image(VkCommandBuffer cmd, const struct kit_image *image);

void kit_cmd_begin_per_tile(const struct kit *kit, VkCommandBuffer cmd);
void kit_cmd_end_per_tile(const struct kit *kit, VkCommandBuffer cmd);
void kit_cmd_dispatch_tile(const struct kit *kit, VkCommandBuffer cmd);
/* VK_NULL_HANDLE unbinds. */
void kit_cmd_bind_tile_memory(const struct kit *kit, VkCommandBuffer cmd, VkDeviceMemory memory);
