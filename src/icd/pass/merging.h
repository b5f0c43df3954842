/* Which subpasses share their tiles (rule T4), and VK_EXT_subpass_merge_feedback. */
#pragma once

#include "tiler/pass_plan.h"

/* Sets merges_with_previous, and fills in the feedback that `info` asks for. */
void tp_merge_subpasses(const VkRenderPassCreateInfo2 *info, bool tile_shading,
                        struct tp_subpass *subpasses);
