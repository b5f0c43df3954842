#include "check/role.h"

#include "tiler/tile_grid.h"

#include <stdio.h>

struct tp_message tp_role_of(const struct tp_group *group, uint32_t plane)
{
    const struct tp_pass_plan *plan = group->plan;
    uint32_t attachment = (uint32_t)(group->residents[plane].attachment - plan->attachments);
    uint32_t first = group->first_subpass, end = tp_group_end(plan, first);
    struct tp_message role;
    VkImageAspectFlagBits aspect = plan->attachments[attachment].aspect;
    const char *kind = aspect == VK_IMAGE_ASPECT_DEPTH_BIT ? "depth" : "stencil";
    tp_message_set(&role, "%s", aspect == VK_IMAGE_ASPECT_COLOR_BIT ? "input" : kind);

    for (uint32_t index = end; index-- > first;) {
        const struct tp_subpass *subpass = &plan->subpasses[index];
        char where[32] = "";
        if (end - first > 1)
            snprintf(where, sizeof(where), " of subpass %u", index);
        if (subpass->depth.resolve_attachment == attachment ||
            subpass->stencil.resolve_attachment == attachment)
            tp_message_set(&role, "resolved %s", kind);
        for (uint32_t i = 0; i < TP_MAX_COLOR_ATTACHMENTS; i++) {
            if (subpass->colors[i].attachment == attachment)
                tp_message_set(&role, "colour %u%s", i, where);
            else if (subpass->colors[i].resolve_attachment == attachment)
                tp_message_set(&role, "resolved colour %u%s", i, where);
        }
    }
    return role;
}
