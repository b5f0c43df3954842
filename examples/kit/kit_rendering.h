/* One description of a pass, for dynamic rendering and for a render pass object alike. */
#pragma once

#include "kit_resources.h"

enum {
    KIT_MAX_COLORS = 8
};

struct kit_attachment {
    const struct kit_image *image; /* NULL: unused */
    VkImageView view;              /* default: the image's */
    VkAttachmentLoadOp load;       /* default: LOAD */
    VkAttachmentStoreOp store;     /* default: STORE */
    VkClearValue clear;
    const struct kit_image *resolve;
    VkResolveModeFlagBits resolve_mode; /* default: AVERAGE for colour, else SAMPLE_ZERO */
};

struct kit_rendering {
    struct kit_attachment colors[KIT_MAX_COLORS];
    /* If both are given, they name the same image. */
    struct kit_attachment depth, stencil;
    /* The framebuffer's size, and so the viewport's. Default: that of the first attachment. */
    VkExtent2D extent;
    VkRect2D area; /* default: all of it */
    uint32_t layers, view_mask;
    VkRenderingFlags flags;

    bool tile_shading;
    VkTileShadingRenderPassFlagsQCOM tile_flags; /* beside ENABLE */
    VkExtent2D apron;
    /* The size of the tile memory that will be bound, for the tile property queries. */
    VkDeviceSize reserved_B;
};

/* A render pass object of one subpass, with its framebuffer. A tile shading one has a by-region
 * self-dependency that allows kit_cmd_tile_barrier(). */
struct kit_render_pass {
    VkRenderPass handle;
    VkFramebuffer framebuffer;
    struct kit_rendering rendering;
    VkClearValue clears[KIT_MAX_COLORS + 1];
    uint32_t clear_count;
};

/* Both also set the viewport and the scissor. End them with the plain Vulkan commands. */
void kit_cmd_begin_rendering(VkCommandBuffer cmd, const struct kit_rendering *rendering);
void kit_cmd_begin_render_pass(VkCommandBuffer cmd, const struct kit_render_pass *pass,
                               VkSubpassContents contents);
void kit_cmd_set_viewport(VkCommandBuffer cmd, VkExtent2D extent, VkRect2D scissor);

struct kit_render_pass *kit_render_pass(struct kit *kit, const struct kit_rendering *rendering);

/* The tiles that kit_cmd_begin_rendering() would give. */
VkTilePropertiesQCOM kit_tile_properties(const struct kit *kit,
                                         const struct kit_rendering *rendering);
