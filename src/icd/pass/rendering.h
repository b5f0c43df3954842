/* Dynamic rendering, as a plan of one subpass. */
#pragma once

#include "tiler/pass_plan.h"

/* What such a plan points to. Each target may bring a resolve attachment. */
struct tp_rendering {
    struct tp_subpass subpass;
    struct tp_attachment attachments[2 * (TP_MAX_COLOR_ATTACHMENTS + 2)];
};

struct tp_pass_plan tp_rendering_plan(const VkRenderingInfo *info, struct tp_rendering *storage);
