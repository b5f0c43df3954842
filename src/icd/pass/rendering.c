#include "icd/pass/rendering.h"

#include "icd/device.h"
#include "icd/instance.h"
#include "icd/pass/lowering.h"
#include "icd/resource/image_view.h"
#include "tiler/tile_grid.h"

static uint32_t add_attachment(struct tp_pass_plan *plan, struct tp_rendering *storage,
                               VkImageView view, struct tp_attachment attachment)
{
    tp_image_view_attach(view, &attachment);
    plan->framebuffer_size.width = TP_MIN(plan->framebuffer_size.width, attachment.surface.width);
    plan->framebuffer_size.height =
        TP_MIN(plan->framebuffer_size.height, attachment.surface.height);
    storage->attachments[plan->attachment_count] = attachment;
    return plan->attachment_count++;
}

static bool has_aspect(VkImageView view, VkImageAspectFlagBits aspect)
{
    return view && tp_format_get(tp_image_view_from(view)->format)->aspects & aspect;
}

static void add_target(struct tp_pass_plan *plan, struct tp_rendering *storage,
                       const VkRenderingAttachmentInfo *info, VkImageAspectFlagBits aspect,
                       struct tp_target *target)
{
    if (!info || !has_aspect(info->imageView, aspect))
        return;
    struct tp_attachment attachment = {
        .aspect = aspect,
        .load_op = info->loadOp,
        .store_op = info->storeOp,
        .clear = tp_clear_value_of_aspect(&info->clearValue, aspect),
    };
    target->attachment = add_attachment(plan, storage, info->imageView, attachment);

    if (!info->resolveMode || !has_aspect(info->resolveImageView, aspect))
        return;
    attachment.load_op = VK_ATTACHMENT_LOAD_OP_DONT_CARE;
    attachment.store_op = VK_ATTACHMENT_STORE_OP_STORE;
    target->resolve_attachment = add_attachment(plan, storage, info->resolveImageView, attachment);
    target->resolve_mode = info->resolveMode;
}

struct tp_pass_plan tp_rendering_plan(const VkRenderingInfo *info, struct tp_rendering *storage)
{
    struct tp_subpass *subpass = &storage->subpass;
    struct tp_pass_plan plan = {
        .attachments = storage->attachments,
        .subpasses = subpass,
        .subpass_count = 1,
        .framebuffer_size = {TP_MAX_IMAGE_SIZE, TP_MAX_IMAGE_SIZE},
        .layer_count = TP_MAX(info->layerCount, 1),
    };
    tp_lower_tile_shading(&plan, info->pNext);

    *subpass = tp_empty_subpass();
    subpass->view_mask = info->viewMask;
    subpass->has_apron = plan.apron.width || plan.apron.height;
    for (uint32_t i = 0; i < info->colorAttachmentCount; i++) {
        add_target(&plan, storage, &info->pColorAttachments[i], VK_IMAGE_ASPECT_COLOR_BIT,
                   &subpass->colors[i]);
    }
    add_target(&plan, storage, info->pDepthAttachment, VK_IMAGE_ASPECT_DEPTH_BIT, &subpass->depth);
    add_target(&plan, storage, info->pStencilAttachment, VK_IMAGE_ASPECT_STENCIL_BIT,
               &subpass->stencil);

    /* Without attachments, only the render area says how large the framebuffer is. */
    struct tp_rect area = tp_lower_render_area(info->renderArea, info->pNext);
    if (!plan.attachment_count)
        plan.framebuffer_size = (VkExtent2D){TP_MAX(area.x1, 1), TP_MAX(area.y1, 1)};
    plan.render_area = tp_rect_intersect(area, tp_whole_framebuffer(&plan));
    return plan;
}

VkResult tp_GetDynamicRenderingTilePropertiesQCOM(VkDevice device, const VkRenderingInfo *info,
                                                  VkTilePropertiesQCOM *properties)
{
    struct tp_rendering storage;
    struct tp_pass_plan plan = tp_rendering_plan(info, &storage);
    tp_tile_grid(&tp_device_from(device)->instance->settings, &plan, 0,
                 tp_declared_tile_memory_B(info->pNext), properties);
    return VK_SUCCESS;
}
