#include "icd/pass/framebuffer.h"

#include "icd/device.h"
#include "icd/instance.h"
#include "icd/pass/lowering.h"
#include "icd/pass/render_pass.h"
#include "icd/resource/image_view.h"
#include "tiler/tile_grid.h"

struct tp_framebuffer {
    struct tp_object object;
    VkExtent2D size;
    uint32_t layer_count;

    /* One for each group of subpasses, worked out at once: the render pass may not last. */
    VkTilePropertiesQCOM *grids;
    uint32_t grid_count;

    VkImageView views[]; /* none if it is imageless */
};

TP_DEFINE_HANDLE(tp_framebuffer, VkFramebuffer)

static struct tp_pass_plan sized_plan(const struct tp_framebuffer *framebuffer,
                                      const struct tp_render_pass *pass)
{
    struct tp_pass_plan plan = pass->plan;
    plan.framebuffer_size = framebuffer->size;
    plan.layer_count = framebuffer->layer_count;
    plan.render_area = tp_whole_framebuffer(&plan);
    return plan;
}

VkResult tp_CreateFramebuffer(VkDevice device, const VkFramebufferCreateInfo *info,
                              const VkAllocationCallbacks *allocator, VkFramebuffer *handle)
{
    const struct tp_render_pass *pass = tp_render_pass_from(info->renderPass);
    uint32_t view_count =
        info->flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT ? 0 : info->attachmentCount;
    struct tp_framebuffer *framebuffer =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_FRAMEBUFFER,
                         sizeof(*framebuffer) + view_count * sizeof(VkImageView) +
                             pass->plan.subpass_count * sizeof(VkTilePropertiesQCOM));
    if (!framebuffer)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    framebuffer->size = (VkExtent2D){info->width, info->height};
    framebuffer->layer_count = info->layers;
    for (uint32_t i = 0; i < view_count; i++)
        framebuffer->views[i] = info->pAttachments[i];

    struct tp_pass_plan plan = sized_plan(framebuffer, pass);
    framebuffer->grids = (VkTilePropertiesQCOM *)(framebuffer->views + view_count);
    for (uint32_t first = 0; first < plan.subpass_count; first = tp_group_end(&plan, first)) {
        tp_tile_grid(&tp_device_from(device)->instance->settings, &plan, first,
                     pass->declared_tile_memory_B, &framebuffer->grids[framebuffer->grid_count++]);
    }
    *handle = (VkFramebuffer)framebuffer;
    return VK_SUCCESS;
}

void tp_DestroyFramebuffer(VkDevice device, VkFramebuffer framebuffer,
                           const VkAllocationCallbacks *allocator)
{
    tp_object_destroy(framebuffer);
}

VkResult tp_GetFramebufferTilePropertiesQCOM(VkDevice device, VkFramebuffer handle, uint32_t *count,
                                             VkTilePropertiesQCOM *properties)
{
    const struct tp_framebuffer *framebuffer = tp_framebuffer_from(handle);
    VkResult result = tp_enumerate(count, properties, framebuffer->grid_count);
    for (uint32_t i = 0; properties && i < *count; i++) {
        properties[i].tileSize = framebuffer->grids[i].tileSize;
        properties[i].apronSize = framebuffer->grids[i].apronSize;
        properties[i].origin = framebuffer->grids[i].origin;
    }
    return result;
}

struct tp_pass_plan tp_framebuffer_plan(const VkRenderPassBeginInfo *info,
                                        struct tp_attachment *attachments)
{
    const struct tp_render_pass *pass = tp_render_pass_from(info->renderPass);
    const struct tp_framebuffer *framebuffer = tp_framebuffer_from(info->framebuffer);
    const VkRenderPassAttachmentBeginInfo *imageless =
        TP_FIND(info, RENDER_PASS_ATTACHMENT_BEGIN_INFO);
    const VkImageView *views =
        imageless && imageless->attachmentCount ? imageless->pAttachments : framebuffer->views;

    struct tp_pass_plan plan = sized_plan(framebuffer, pass);
    for (uint32_t i = 0; i < plan.attachment_count; i++) {
        uint32_t index = pass->api_indices[i];
        struct tp_attachment *attachment = &attachments[i];
        *attachment = plan.attachments[i];
        tp_image_view_attach(views[index], attachment);
        if (attachment->load_op == VK_ATTACHMENT_LOAD_OP_CLEAR && index < info->clearValueCount)
            attachment->clear =
                tp_clear_value_of_aspect(&info->pClearValues[index], attachment->aspect);
    }
    plan.attachments = attachments;
    plan.render_area =
        tp_rect_intersect(plan.render_area, tp_lower_render_area(info->renderArea, info->pNext));
    return plan;
}
