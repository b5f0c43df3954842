#include "tiler/tile_grid.h"

uint32_t tp_group_end(const struct tp_pass_plan *plan, uint32_t first_subpass)
{
    uint32_t end = first_subpass + 1;
    while (end < plan->subpass_count && plan->subpasses[end].merges_with_previous)
        end++;
    return end;
}

static bool targets(const struct tp_target *target, uint32_t attachment)
{
    return target->attachment == attachment || target->resolve_attachment == attachment;
}

static bool uses(const struct tp_subpass *subpass, uint32_t attachment)
{
    bool found = targets(&subpass->depth, attachment) || targets(&subpass->stencil, attachment);
    for (uint32_t i = 0; i < TP_MAX_COLOR_ATTACHMENTS; i++)
        found |= targets(&subpass->colors[i], attachment);
    for (uint32_t i = 0; i < subpass->input_count; i++)
        found |= subpass->inputs[i] == attachment;
    return found;
}

uint32_t tp_attachment_views(const struct tp_pass_plan *plan, uint32_t attachment, uint32_t first,
                             uint32_t end)
{
    uint32_t views = 0;
    for (uint32_t i = first; i < end; i++)
        views |=
            uses(&plan->subpasses[i], attachment) ? TP_MAX(plan->subpasses[i].view_mask, 1u) : 0;
    return views;
}

static uint64_t bytes_per_pixel(const struct tp_pass_plan *plan, uint32_t first, uint32_t end)
{
    uint64_t size_B = 0;
    for (uint32_t i = 0; i < plan->attachment_count; i++) {
        const struct tp_surface *surface = &plan->attachments[i].surface;
        if (tp_attachment_views(plan, i, first, end))
            size_B += (uint64_t)tp_format_get(surface->format)->block_B * surface->sample_count;
    }
    return size_B;
}

/* The sizes tried do not depend on the budget, so reserving more never makes a tile larger. */
static VkExtent2D fit_tile(const struct tp_profile *profile, VkExtent2D framebuffer,
                           VkExtent2D apron, uint64_t pixel_B, uint64_t budget_B)
{
    VkExtent2D step = profile->tile_alignment;
    VkExtent2D size = {
        (uint32_t)TP_MIN(tp_round_up(TP_MAX(framebuffer.width, 1u), step.width),
                         profile->largest_tile.width),
        (uint32_t)TP_MIN(tp_round_up(TP_MAX(framebuffer.height, 1u), step.height),
                         profile->largest_tile.height),
    };
    while (pixel_B * (size.width + 2 * apron.width) * (size.height + 2 * apron.height) > budget_B) {
        if (size.height > step.height && (size.height >= size.width || size.width == step.width))
            size.height -= step.height;
        else if (size.width > step.width)
            size.width -= step.width;
        else
            break;
    }
    return size;
}

void tp_tile_grid(const struct tp_settings *settings, const struct tp_pass_plan *plan,
                  uint32_t first_subpass, uint64_t reserved_B, VkTilePropertiesQCOM *properties)
{
    uint32_t end = tp_group_end(plan, first_subpass);
    uint32_t views = 0;
    VkExtent2D apron = {0, 0};
    for (uint32_t i = first_subpass; i < end; i++) {
        views |= plan->subpasses[i].view_mask;
        if (plan->tile_shading && plan->subpasses[i].has_apron) /* rule R4 */
            apron = plan->apron;
    }
    uint32_t layer_count =
        views ? 32 - (uint32_t)__builtin_clz(views) : TP_MAX(plan->layer_count, 1u);

    const struct tp_profile *profile = settings->profile;
    VkExtent2D size = settings->forced_tile_size;
    if (!size.width)
        size = fit_tile(profile, plan->framebuffer_size, apron,
                        bytes_per_pixel(plan, first_subpass, end) * layer_count,
                        profile->on_chip_B - TP_MIN(reserved_B, profile->on_chip_B));

    properties->tileSize = (VkExtent3D){size.width, size.height, layer_count};
    properties->apronSize = apron;
    properties->origin = (VkOffset2D){0, 0};
}
