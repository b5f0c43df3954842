/* What a barrier, or the start of a subpass, asks for. The tiler orders everything at any barrier,
 * so only the checker reads this. */
#pragma once

#include <vulkan/vulkan_core.h>

struct tp_dependency {
    VkPipelineStageFlags2 earlier_stages, later_stages;
    VkAccessFlags2 earlier_accesses, later_accesses;
};

/* From any of Vulkan's structures that have the four masks. */
#define TP_DEPENDENCY_OF(from)                                                                 \
    ((struct tp_dependency){(from)->srcStageMask, (from)->dstStageMask, (from)->srcAccessMask, \
                            (from)->dstAccessMask})

struct tp_barrier {
    const struct tp_dependency *dependencies;
    uint32_t count;
};
