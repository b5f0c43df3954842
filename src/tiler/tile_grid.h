/* The size of the tiles that applications see. Queries and execution both ask here. */
#pragma once

#include "tiler/pass_plan.h"
#include "util/settings.h"

/* One past the last subpass of the group that starts at `first_subpass`. */
uint32_t tp_group_end(const struct tp_pass_plan *plan, uint32_t first_subpass);

/* The tiles of that group, when the tile heap holds `reserved_B` of the on-chip memory. Sets all
 * but sType and pNext. */
void tp_tile_grid(const struct tp_settings *settings, const struct tp_pass_plan *plan,
                  uint32_t first_subpass, uint64_t reserved_B, VkTilePropertiesQCOM *properties);

/* The views in which subpasses `first` to `end` - 1 use an attachment. Without multiview, bit 0
 * stands for all layers. */
uint32_t tp_attachment_views(const struct tp_pass_plan *plan, uint32_t attachment, uint32_t first,
                             uint32_t end);
