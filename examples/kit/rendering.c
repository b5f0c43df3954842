#include "kit_internal.h"

uint32_t kit_rendering_color_count(const struct kit_rendering *rendering)
{
    uint32_t count = KIT_MAX_COLORS;
    while (count > 0 && !rendering->colors[count - 1].image)
        count--;
    return count;
}

const struct kit_image *kit_rendering_first_image(const struct kit_rendering *rendering)
{
    for (uint32_t i = 0; i < KIT_MAX_COLORS; i++) {
        if (rendering->colors[i].image)
            return rendering->colors[i].image;
    }
    return KIT_OR(rendering->depth.image, rendering->stencil.image);
}

static void complete_attachment(struct kit_attachment *attachment, VkResolveModeFlagBits mode)
{
    if (attachment->image)
        attachment->view = KIT_OR(attachment->view, attachment->image->view);
    attachment->resolve_mode =
        attachment->resolve ? KIT_OR(attachment->resolve_mode, mode) : VK_RESOLVE_MODE_NONE;
}

struct kit_rendering kit_rendering_complete(const struct kit_rendering *rendering)
{
    struct kit_rendering complete = *rendering;
    for (uint32_t i = 0; i < KIT_MAX_COLORS; i++)
        complete_attachment(&complete.colors[i], VK_RESOLVE_MODE_AVERAGE_BIT);
    complete_attachment(&complete.depth, VK_RESOLVE_MODE_SAMPLE_ZERO_BIT);
    complete_attachment(&complete.stencil, VK_RESOLVE_MODE_SAMPLE_ZERO_BIT);

    if (!complete.extent.width) {
        const struct kit_image *image = kit_rendering_first_image(rendering);
        if (!image)
            kit_fail("A pass without attachments needs an extent.");
        complete.extent = (VkExtent2D){image->width, image->height};
    }
    if (!complete.area.extent.width)
        complete.area = (VkRect2D){.extent = complete.extent};
    complete.layers = KIT_OR(complete.layers, 1);
    return complete;
}

const void *kit_rendering_chain(const struct kit_rendering *rendering,
                                struct kit_tile_extensions *storage)
{
    storage->shading = (VkRenderPassTileShadingCreateInfoQCOM){
        .sType = VK_STRUCTURE_TYPE_RENDER_PASS_TILE_SHADING_CREATE_INFO_QCOM,
        .flags = VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM | rendering->tile_flags,
        .tileApronSize = rendering->apron,
    };
    storage->reserved = (VkTileMemorySizeInfoQCOM){
        .sType = VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM,
        .pNext = rendering->tile_shading ? &storage->shading : NULL,
        .size = rendering->reserved_B,
    };
    return rendering->reserved_B ? &storage->reserved : storage->reserved.pNext;
}

/* A VkRenderingInfo, and all that it points to. */
struct rendering_info {
    VkRenderingInfo info;
    VkRenderingAttachmentInfo colors[KIT_MAX_COLORS], depth, stencil;
    struct kit_tile_extensions extensions;
};

static VkRenderingAttachmentInfo describe_attachment(const struct kit_attachment *attachment)
{
    return (VkRenderingAttachmentInfo){
        .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
        .imageView = attachment->view,
        .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
        .resolveMode = attachment->resolve_mode,
        .resolveImageView = attachment->resolve ? attachment->resolve->view : VK_NULL_HANDLE,
        .resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL,
        .loadOp = attachment->load,
        .storeOp = attachment->store,
        .clearValue = attachment->clear,
    };
}

static void describe(const struct kit_rendering *complete, struct rendering_info *out)
{
    for (uint32_t i = 0; i < KIT_MAX_COLORS; i++)
        out->colors[i] = describe_attachment(&complete->colors[i]);
    out->depth = describe_attachment(&complete->depth);
    out->stencil = describe_attachment(&complete->stencil);
    out->info = (VkRenderingInfo){
        .sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
        .pNext = kit_rendering_chain(complete, &out->extensions),
        .flags = complete->flags,
        .renderArea = complete->area,
        .layerCount = complete->layers,
        .viewMask = complete->view_mask,
        .colorAttachmentCount = kit_rendering_color_count(complete),
        .pColorAttachments = out->colors,
        .pDepthAttachment = complete->depth.image ? &out->depth : NULL,
        .pStencilAttachment = complete->stencil.image ? &out->stencil : NULL,
    };
}

void kit_cmd_set_viewport(VkCommandBuffer cmd, VkExtent2D extent, VkRect2D scissor)
{
    const VkViewport viewport = {0.0f, 0.0f, (float)extent.width, (float)extent.height, 0.0f, 1.0f};
    vkCmdSetViewport(cmd, 0, 1, &viewport);
    vkCmdSetScissor(cmd, 0, 1, &scissor);
}

void kit_cmd_begin_rendering(VkCommandBuffer cmd, const struct kit_rendering *rendering)
{
    const struct kit_rendering complete = kit_rendering_complete(rendering);
    struct rendering_info described;
    describe(&complete, &described);
    kit_cmd_set_viewport(cmd, complete.extent, complete.area);
    vkCmdBeginRendering(cmd, &described.info);
}

VkTilePropertiesQCOM kit_tile_properties(const struct kit *kit,
                                         const struct kit_rendering *rendering)
{
    KIT_REQUIRE(kit, tile_properties.tileProperties);
    const struct kit_rendering complete = kit_rendering_complete(rendering);
    struct rendering_info described;
    describe(&complete, &described);
    VkTilePropertiesQCOM properties = {.sType = VK_STRUCTURE_TYPE_TILE_PROPERTIES_QCOM};
    KIT_CHECK(
        kit->vkGetDynamicRenderingTilePropertiesQCOM(kit->device, &described.info, &properties));
    return properties;
}
