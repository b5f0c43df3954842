#pragma once

#include "icd/object.h"
#include "tiler/pass_plan.h"

/* Completes the render pass's plan for one instance of it. `attachments` has room for as many as
 * that plan has, and the result points to it. */
struct tp_pass_plan tp_framebuffer_plan(const VkRenderPassBeginInfo *info,
                                        struct tp_attachment *attachments);
