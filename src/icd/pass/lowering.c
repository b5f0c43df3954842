#include "icd/pass/lowering.h"

#include "util/profile.h"

struct tp_subpass tp_empty_subpass(void)
{
    struct tp_target unused = {VK_ATTACHMENT_UNUSED, VK_ATTACHMENT_UNUSED, VK_RESOLVE_MODE_NONE};
    struct tp_subpass subpass = {.depth = unused, .stencil = unused};
    for (uint32_t i = 0; i < TP_MAX_COLOR_ATTACHMENTS; i++)
        subpass.colors[i] = unused;
    return subpass;
}

void tp_lower_tile_shading(struct tp_pass_plan *plan, const void *chain)
{
    /* PER_TILE_EXECUTION_BIT only tells a secondary command buffer where it will run, so it is
     * ignored here (rule Q7). */
    const VkRenderPassTileShadingCreateInfoQCOM *info =
        tp_chain_find(chain, VK_STRUCTURE_TYPE_RENDER_PASS_TILE_SHADING_CREATE_INFO_QCOM);
    if (!info || !(info->flags & VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM))
        return;
    plan->tile_shading = true;
    plan->apron.width = TP_MIN(info->tileApronSize.width, (uint32_t)TP_MAX_APRON);
    plan->apron.height = TP_MIN(info->tileApronSize.height, (uint32_t)TP_MAX_APRON);
}

uint64_t tp_declared_tile_memory_B(const void *chain)
{
    const VkTileMemorySizeInfoQCOM *info =
        tp_chain_find(chain, VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM);
    return info ? info->size : 0;
}

struct tp_rect tp_lower_render_area(VkRect2D rect, const void *chain)
{
    const VkDeviceGroupRenderPassBeginInfo *group =
        tp_chain_find(chain, VK_STRUCTURE_TYPE_DEVICE_GROUP_RENDER_PASS_BEGIN_INFO);
    if (group && group->deviceRenderAreaCount)
        rect = group->pDeviceRenderAreas[0];
    return (struct tp_rect){
        rect.offset.x,
        rect.offset.y,
        (int32_t)TP_MIN((int64_t)rect.offset.x + rect.extent.width, TP_MAX_IMAGE_SIZE),
        (int32_t)TP_MIN((int64_t)rect.offset.y + rect.extent.height, TP_MAX_IMAGE_SIZE),
    };
}
