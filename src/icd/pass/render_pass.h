#pragma once

#include "icd/object.h"
#include "tiler/pass_plan.h"

struct tp_render_pass {
    struct tp_object object;
    /* All but what a framebuffer and vkCmdBeginRenderPass add: sizes, memory and clear values. */
    struct tp_pass_plan plan;
    uint32_t *api_indices; /* for each of the plan's attachments, its index in the create info */
    uint64_t declared_tile_memory_B;
    struct tp_arena arena;
};

TP_DEFINE_HANDLE(tp_render_pass, VkRenderPass)
