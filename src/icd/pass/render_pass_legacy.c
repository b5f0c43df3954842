/* vkCreateRenderPass, in terms of vkCreateRenderPass2. Layouts and preserved attachments mean
 * nothing to the driver, and are not carried over. */
#include "icd/device.h"

struct upgrade {
    struct tp_arena arena;
    bool has_failed;
};

static void *allocate(struct upgrade *upgrade, size_t size_B)
{
    void *memory = tp_arena_alloc(&upgrade->arena, size_B);
    upgrade->has_failed |= !memory;
    return memory;
}

static VkAttachmentReference2 *upgrade_references(struct upgrade *upgrade,
                                                  const VkAttachmentReference *old, uint32_t count)
{
    VkAttachmentReference2 *references =
        old ? allocate(upgrade, count * sizeof(*references)) : NULL;
    for (uint32_t i = 0; references && i < count; i++)
        references[i].attachment = old[i].attachment;
    return references;
}

static VkAttachmentDescription2 *upgrade_attachments(struct upgrade *upgrade,
                                                     const VkRenderPassCreateInfo *info)
{
    VkAttachmentDescription2 *attachments =
        allocate(upgrade, info->attachmentCount * sizeof(*attachments));
    for (uint32_t i = 0; attachments && i < info->attachmentCount; i++) {
        const VkAttachmentDescription *old = &info->pAttachments[i];
        attachments[i] = (VkAttachmentDescription2){
            .flags = old->flags,
            .format = old->format,
            .samples = old->samples,
            .loadOp = old->loadOp,
            .storeOp = old->storeOp,
            .stencilLoadOp = old->stencilLoadOp,
            .stencilStoreOp = old->stencilStoreOp,
        };
    }
    return attachments;
}

static VkSubpassDescription2 *upgrade_subpasses(struct upgrade *upgrade,
                                                const VkRenderPassCreateInfo *info)
{
    const VkRenderPassMultiviewCreateInfo *multiview =
        TP_FIND(info, RENDER_PASS_MULTIVIEW_CREATE_INFO);
    VkSubpassDescription2 *subpasses = allocate(upgrade, info->subpassCount * sizeof(*subpasses));
    for (uint32_t i = 0; subpasses && i < info->subpassCount; i++) {
        const VkSubpassDescription *old = &info->pSubpasses[i];
        uint32_t color_count = old->colorAttachmentCount;
        subpasses[i] = (VkSubpassDescription2){
            .flags = old->flags,
            .viewMask = multiview && multiview->subpassCount ? multiview->pViewMasks[i] : 0,
            .inputAttachmentCount = old->inputAttachmentCount,
            .pInputAttachments =
                upgrade_references(upgrade, old->pInputAttachments, old->inputAttachmentCount),
            .colorAttachmentCount = color_count,
            .pColorAttachments = upgrade_references(upgrade, old->pColorAttachments, color_count),
            .pResolveAttachments =
                upgrade_references(upgrade, old->pResolveAttachments, color_count),
            .pDepthStencilAttachment = upgrade_references(upgrade, old->pDepthStencilAttachment, 1),
        };
    }
    return subpasses;
}

static VkSubpassDependency2 *upgrade_dependencies(struct upgrade *upgrade,
                                                  const VkRenderPassCreateInfo *info)
{
    VkSubpassDependency2 *dependencies =
        allocate(upgrade, info->dependencyCount * sizeof(*dependencies));
    for (uint32_t i = 0; dependencies && i < info->dependencyCount; i++) {
        const VkSubpassDependency *old = &info->pDependencies[i];
        dependencies[i] = (VkSubpassDependency2){
            .srcSubpass = old->srcSubpass,
            .dstSubpass = old->dstSubpass,
            .srcStageMask = old->srcStageMask,
            .dstStageMask = old->dstStageMask,
            .srcAccessMask = old->srcAccessMask,
            .dstAccessMask = old->dstAccessMask,
            .dependencyFlags = old->dependencyFlags,
        };
    }
    return dependencies;
}

VkResult tp_CreateRenderPass(VkDevice device, const VkRenderPassCreateInfo *old,
                             const VkAllocationCallbacks *allocator, VkRenderPass *handle)
{
    struct upgrade upgrade = {.arena = tp_object_arena(&tp_device_from(device)->object)};
    if (allocator)
        upgrade.arena.allocator = allocator;
    VkRenderPassCreateInfo2 info = {
        .sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2,
        .pNext = old->pNext,
        .flags = old->flags,
        .attachmentCount = old->attachmentCount,
        .subpassCount = old->subpassCount,
        .dependencyCount = old->dependencyCount,
    };
    info.pAttachments = upgrade_attachments(&upgrade, old);
    info.pSubpasses = upgrade_subpasses(&upgrade, old);
    info.pDependencies = upgrade_dependencies(&upgrade, old);

    VkResult result = upgrade.has_failed ? VK_ERROR_OUT_OF_HOST_MEMORY
                                         : tp_CreateRenderPass2(device, &info, allocator, handle);
    tp_arena_release(&upgrade.arena);
    return result;
}
