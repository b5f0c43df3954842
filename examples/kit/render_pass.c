#include "kit_internal.h"

enum {
    MAX_ATTACHMENTS = 2 * (KIT_MAX_COLORS + 1)
};

struct attachment_list {
    VkAttachmentDescription2 descriptions[MAX_ATTACHMENTS];
    VkImageView views[MAX_ATTACHMENTS];
    VkClearValue clears[MAX_ATTACHMENTS];
    uint32_t count;
};

/* `stencil` gives only the operations and the clear value of that aspect. */
static VkAttachmentReference2 add(struct attachment_list *list,
                                  const struct kit_attachment *attachment,
                                  const struct kit_attachment *stencil)
{
    VkAttachmentReference2 reference = {
        .sType = VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2,
        .attachment = VK_ATTACHMENT_UNUSED,
        .layout = VK_IMAGE_LAYOUT_GENERAL,
    };
    if (!attachment->image)
        return reference;

    const uint32_t index = reference.attachment = list->count++;
    list->descriptions[index] = (VkAttachmentDescription2){
        .sType = VK_STRUCTURE_TYPE_ATTACHMENT_DESCRIPTION_2,
        .format = attachment->image->format,
        .samples = attachment->image->samples,
        .loadOp = attachment->load,
        .storeOp = attachment->store,
        .initialLayout = VK_IMAGE_LAYOUT_GENERAL,
        .finalLayout = VK_IMAGE_LAYOUT_GENERAL,
    };
    list->views[index] = KIT_OR(attachment->view, attachment->image->view);
    list->clears[index] = attachment->clear;
    if (stencil) {
        list->descriptions[index].stencilLoadOp = stencil->load;
        list->descriptions[index].stencilStoreOp = stencil->store;
        list->clears[index].depthStencil.stencil = stencil->clear.depthStencil.stencil;
    }
    return reference;
}

static VkAttachmentReference2 add_resolve(struct attachment_list *list,
                                          const struct kit_image *image)
{
    return add(list, &(struct kit_attachment){.image = image}, NULL);
}

static VkRenderPass create_pass(struct kit *kit, const struct kit_rendering *rendering,
                                const struct attachment_list *list,
                                const VkSubpassDescription2 *subpass)
{
    const VkMemoryBarrier2 tile_barrier = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER_2,
        .srcStageMask = KIT_TILE_STAGES,
        .srcAccessMask = KIT_TILE_WRITES,
        .dstStageMask = KIT_TILE_STAGES,
        .dstAccessMask = KIT_TILE_READS | KIT_TILE_WRITES,
    };
    const VkSubpassDependency2 self_dependency = {
        .sType = VK_STRUCTURE_TYPE_SUBPASS_DEPENDENCY_2,
        .pNext = &tile_barrier,
        .dependencyFlags =
            VK_DEPENDENCY_BY_REGION_BIT | (rendering->view_mask ? VK_DEPENDENCY_VIEW_LOCAL_BIT : 0),
    };
    struct kit_tile_extensions extensions;
    const VkRenderPassCreateInfo2 info = {
        .sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2,
        .pNext = kit_rendering_chain(rendering, &extensions),
        .attachmentCount = list->count,
        .pAttachments = list->descriptions,
        .subpassCount = 1,
        .pSubpasses = subpass,
        .dependencyCount = rendering->tile_shading,
        .pDependencies = &self_dependency,
    };
    VkRenderPass pass;
    KIT_CHECK(vkCreateRenderPass2(kit->device, &info, NULL, &pass));
    KIT_OWN(kit, RENDER_PASS, pass);
    return pass;
}

struct kit_render_pass *kit_render_pass(struct kit *kit, const struct kit_rendering *rendering)
{
    struct kit_render_pass *pass = kit_alloc(kit, sizeof(*pass));
    pass->rendering = kit_rendering_complete(rendering);
    const struct kit_attachment *depth = &pass->rendering.depth,
                                *stencil = &pass->rendering.stencil;
    const uint32_t color_count = kit_rendering_color_count(rendering);

    /* Those that may be cleared come first. */
    struct attachment_list list = {0};
    VkAttachmentReference2 colors[KIT_MAX_COLORS], resolves[KIT_MAX_COLORS];
    for (uint32_t i = 0; i < color_count; i++)
        colors[i] = add(&list, &rendering->colors[i], NULL);
    const VkAttachmentReference2 depth_stencil =
        add(&list, depth->image ? depth : stencil, stencil);
    for (; pass->clear_count < list.count; pass->clear_count++)
        pass->clears[pass->clear_count] = list.clears[pass->clear_count];

    for (uint32_t i = 0; i < color_count; i++)
        resolves[i] = add_resolve(&list, rendering->colors[i].resolve);
    const bool resolves_color = list.count > pass->clear_count;
    const VkAttachmentReference2 resolved_depth =
        add_resolve(&list, KIT_OR(depth->resolve, stencil->resolve));
    const VkSubpassDescriptionDepthStencilResolve depth_resolve = {
        .sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE,
        .depthResolveMode = depth->resolve_mode,
        .stencilResolveMode = stencil->resolve_mode,
        .pDepthStencilResolveAttachment = &resolved_depth,
    };

    const bool has_apron = rendering->apron.width || rendering->apron.height;
    const VkSubpassDescription2 subpass = {
        .sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2,
        .pNext = resolved_depth.attachment != VK_ATTACHMENT_UNUSED ? &depth_resolve : NULL,
        .flags = has_apron ? VK_SUBPASS_DESCRIPTION_TILE_SHADING_APRON_BIT_QCOM : 0,
        .viewMask = rendering->view_mask,
        .colorAttachmentCount = color_count,
        .pColorAttachments = colors,
        .pResolveAttachments = resolves_color ? resolves : NULL,
        .pDepthStencilAttachment =
            depth_stencil.attachment != VK_ATTACHMENT_UNUSED ? &depth_stencil : NULL,
    };
    pass->handle = create_pass(kit, rendering, &list, &subpass);
    const VkExtent3D size = {pass->rendering.extent.width, pass->rendering.extent.height,
                             pass->rendering.layers};
    pass->framebuffer = kit_framebuffer(kit, pass->handle, size, list.views, list.count);
    return pass;
}

void kit_cmd_begin_render_pass(VkCommandBuffer cmd, const struct kit_render_pass *pass,
                               VkSubpassContents contents)
{
    const VkRenderPassBeginInfo info = {
        .sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
        .renderPass = pass->handle,
        .framebuffer = pass->framebuffer,
        .renderArea = pass->rendering.area,
        .clearValueCount = pass->clear_count,
        .pClearValues = pass->clears,
    };
    kit_cmd_set_viewport(cmd, pass->rendering.extent, pass->rendering.area);
    vkCmdBeginRenderPass(cmd, &info, contents);
}
