#include "icd/pass/render_pass.h"

#include "icd/pass/lowering.h"
#include "icd/pass/merging.h"

/* The plan has an attachment for each aspect of each of the create info's. */
struct lowering {
    struct tp_render_pass *pass;
    const VkRenderPassCreateInfo2 *info;
    uint32_t *first_planes; /* for each of the create info's attachments */
};

static VkImageAspectFlags aspects_of(const VkAttachmentDescription2 *description)
{
    /* An attachment that no subpass uses may have any format. */
    const struct tp_format *format = tp_format_get(description->format);
    return format ? format->aspects : 0;
}

static bool lower_attachments(struct lowering *lowering)
{
    struct tp_render_pass *pass = lowering->pass;
    size_t most = 2 * (size_t)lowering->info->attachmentCount;
    struct tp_attachment *attachments = tp_arena_alloc(&pass->arena, most * sizeof(*attachments));
    pass->api_indices = tp_arena_alloc(&pass->arena, most * sizeof(uint32_t));
    lowering->first_planes = tp_arena_alloc(&pass->arena, most / 2 * sizeof(uint32_t));
    if (!attachments || !pass->api_indices || !lowering->first_planes)
        return false;

    uint32_t count = 0;
    for (uint32_t i = 0; i < lowering->info->attachmentCount; i++) {
        const VkAttachmentDescription2 *description = &lowering->info->pAttachments[i];
        lowering->first_planes[i] = count;
        TP_FOR_EACH_BIT (bit, aspects_of(description)) {
            VkImageAspectFlagBits aspect = 1u << bit;
            bool is_stencil = aspect == VK_IMAGE_ASPECT_STENCIL_BIT;
            pass->api_indices[count] = i;
            attachments[count++] = (struct tp_attachment){
                .surface.format = tp_format_of_aspect(description->format, aspect),
                .surface.sample_count = description->samples,
                .aspect = aspect,
                .load_op = is_stencil ? description->stencilLoadOp : description->loadOp,
                .store_op = is_stencil ? description->stencilStoreOp : description->storeOp,
            };
        }
    }
    pass->plan.attachments = attachments;
    pass->plan.attachment_count = count;
    return true;
}

/* The plan's index for one aspect of an optional reference, or VK_ATTACHMENT_UNUSED. */
static uint32_t plane_of(const struct lowering *lowering, const VkAttachmentReference2 *reference,
                         VkImageAspectFlagBits aspect)
{
    if (!reference || reference->attachment == VK_ATTACHMENT_UNUSED)
        return VK_ATTACHMENT_UNUSED;
    VkImageAspectFlags aspects = aspects_of(&lowering->info->pAttachments[reference->attachment]);
    if (!(aspects & aspect))
        return VK_ATTACHMENT_UNUSED;
    return lowering->first_planes[reference->attachment] + tp_bit_count(aspects & (aspect - 1));
}

/* An aspect that is not resolved is still loaded and stored. */
static void add_resolve(struct tp_target *target, uint32_t plane, VkResolveModeFlagBits mode)
{
    target->resolve_attachment = plane;
    target->resolve_mode = mode;
}

static void lower_colors(const struct lowering *lowering, const VkSubpassDescription2 *description,
                         struct tp_subpass *subpass)
{
    for (uint32_t i = 0; i < description->colorAttachmentCount; i++) {
        struct tp_target *target = &subpass->colors[i];
        target->attachment =
            plane_of(lowering, &description->pColorAttachments[i], VK_IMAGE_ASPECT_COLOR_BIT);
        if (target->attachment == VK_ATTACHMENT_UNUSED || !description->pResolveAttachments)
            continue;
        VkFormat format = lowering->pass->plan.attachments[target->attachment].surface.format;
        add_resolve(
            target,
            plane_of(lowering, &description->pResolveAttachments[i], VK_IMAGE_ASPECT_COLOR_BIT),
            tp_format_is_integer(tp_format_get(format)) ? VK_RESOLVE_MODE_SAMPLE_ZERO_BIT
                                                        : VK_RESOLVE_MODE_AVERAGE_BIT);
    }
}

static void lower_depth_stencil(const struct lowering *lowering,
                                const VkSubpassDescription2 *description,
                                struct tp_subpass *subpass)
{
    const VkAttachmentReference2 *reference = description->pDepthStencilAttachment;
    subpass->depth.attachment = plane_of(lowering, reference, VK_IMAGE_ASPECT_DEPTH_BIT);
    subpass->stencil.attachment = plane_of(lowering, reference, VK_IMAGE_ASPECT_STENCIL_BIT);

    const VkSubpassDescriptionDepthStencilResolve *resolve =
        TP_FIND(description, SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE);
    if (!resolve)
        return;
    reference = resolve->pDepthStencilResolveAttachment;
    add_resolve(&subpass->depth, plane_of(lowering, reference, VK_IMAGE_ASPECT_DEPTH_BIT),
                resolve->depthResolveMode);
    add_resolve(&subpass->stencil, plane_of(lowering, reference, VK_IMAGE_ASPECT_STENCIL_BIT),
                resolve->stencilResolveMode);
}

static bool lower_inputs(const struct lowering *lowering, const VkSubpassDescription2 *description,
                         struct tp_subpass *subpass)
{
    uint32_t *inputs = tp_arena_alloc(&lowering->pass->arena,
                                      sizeof(*inputs) * 2 * description->inputAttachmentCount);
    for (uint32_t i = 0; inputs && i < description->inputAttachmentCount; i++) {
        for (uint32_t aspect = 1; aspect <= VK_IMAGE_ASPECT_STENCIL_BIT; aspect <<= 1) {
            uint32_t plane = plane_of(lowering, &description->pInputAttachments[i], aspect);
            if (plane != VK_ATTACHMENT_UNUSED)
                inputs[subpass->input_count++] = plane;
        }
    }
    subpass->inputs = inputs;
    return inputs;
}

static bool lower_dependencies(const struct lowering *lowering, uint32_t index,
                               struct tp_subpass *subpass)
{
    const VkRenderPassCreateInfo2 *info = lowering->info;
    const VkSubpassDependency2 *end = info->pDependencies + info->dependencyCount;
    size_t count = 0;
    for (const VkSubpassDependency2 *it = info->pDependencies; it != end; it++)
        count += it->dstSubpass == index;
    struct tp_dependency *lowered =
        tp_arena_alloc(&lowering->pass->arena, count * sizeof(*lowered));
    for (const VkSubpassDependency2 *it = info->pDependencies; lowered && it != end; it++) {
        if (it->dstSubpass != index || it->srcSubpass >= index)
            continue;
        const VkMemoryBarrier2 *wide = TP_FIND(it, MEMORY_BARRIER_2);
        lowered[subpass->entry.count++] = wide ? TP_DEPENDENCY_OF(wide) : TP_DEPENDENCY_OF(it);
    }
    subpass->entry.dependencies = lowered;
    return lowered;
}

static bool lower_subpasses(const struct lowering *lowering)
{
    const VkRenderPassCreateInfo2 *info = lowering->info;
    struct tp_pass_plan *plan = &lowering->pass->plan;
    struct tp_subpass *subpasses =
        tp_arena_alloc(&lowering->pass->arena, info->subpassCount * sizeof(*subpasses));
    if (!subpasses)
        return false;

    for (uint32_t i = 0; i < info->subpassCount; i++) {
        const VkSubpassDescription2 *description = &info->pSubpasses[i];
        struct tp_subpass *subpass = &subpasses[i];
        *subpass = tp_empty_subpass();
        subpass->view_mask = description->viewMask;
        subpass->has_apron =
            (plan->apron.width || plan->apron.height) &&
            description->flags & VK_SUBPASS_DESCRIPTION_TILE_SHADING_APRON_BIT_QCOM;
        subpass->shader_resolve =
            description->flags & VK_SUBPASS_DESCRIPTION_SHADER_RESOLVE_BIT_QCOM;
        lower_colors(lowering, description, subpass);
        lower_depth_stencil(lowering, description, subpass);
        if (!lower_inputs(lowering, description, subpass) ||
            !lower_dependencies(lowering, i, subpass))
            return false;
    }
    tp_merge_subpasses(info, plan->tile_shading, subpasses);
    plan->subpasses = subpasses;
    plan->subpass_count = info->subpassCount;
    return true;
}

VkResult tp_CreateRenderPass2(VkDevice device, const VkRenderPassCreateInfo2 *info,
                              const VkAllocationCallbacks *allocator, VkRenderPass *handle)
{
    struct tp_render_pass *pass =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_RENDER_PASS, sizeof(*pass));
    if (!pass)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    pass->arena = tp_object_arena(&pass->object);
    pass->declared_tile_memory_B = tp_declared_tile_memory_B(info->pNext);
    tp_lower_tile_shading(&pass->plan, info->pNext);

    struct lowering lowering = {.pass = pass, .info = info};
    if (!lower_attachments(&lowering) || !lower_subpasses(&lowering)) {
        tp_DestroyRenderPass(device, (VkRenderPass)pass, allocator);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    *handle = (VkRenderPass)pass;
    return VK_SUCCESS;
}

void tp_DestroyRenderPass(VkDevice device, VkRenderPass pass,
                          const VkAllocationCallbacks *allocator)
{
    if (pass)
        tp_arena_release(&tp_render_pass_from(pass)->arena);
    tp_object_destroy(pass);
}

void tp_GetRenderAreaGranularity(VkDevice device, VkRenderPass pass, VkExtent2D *granularity)
{
    /* Loads and stores touch only the render area, wherever its edges lie (rule T5). */
    *granularity = (VkExtent2D){1, 1};
}
