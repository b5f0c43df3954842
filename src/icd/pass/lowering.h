/* What render pass objects and dynamic rendering share on their way to a pass plan. */
#pragma once

#include "icd/chain.h"
#include "tiler/pass_plan.h"

/* A subpass that uses no attachment. */
struct tp_subpass tp_empty_subpass(void);

/* Sets the plan's tile shading and apron from a create info's or a rendering info's chain. */
void tp_lower_tile_shading(struct tp_pass_plan *plan, const void *chain);

/* What tile queries take the bound tile memory to be. Execution ignores it (rule T2). */
uint64_t tp_declared_tile_memory_B(const void *chain);

/* `rect`, unless a device group in `chain` gives the area in its place. */
struct tp_rect tp_lower_render_area(VkRect2D rect, const void *chain);

static inline struct tp_rect tp_whole_framebuffer(const struct tp_pass_plan *plan)
{
    return (struct tp_rect){0, 0, (int32_t)plan->framebuffer_size.width,
                            (int32_t)plan->framebuffer_size.height};
}
