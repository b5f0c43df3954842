/* Small objects, as plain handles. */
#pragma once

#include "kit_context.h"

/* Its queries must be reset before use. Only a pool of that type reads `statistics`. */
VkQueryPool kit_query_pool(struct kit *kit, VkQueryType type, uint32_t count,
                           VkQueryPipelineStatisticFlags statistics);

VkSemaphore kit_semaphore(struct kit *kit, VkSemaphoreType type, uint64_t value);

/* The depth of `size` is the layer count. */
VkFramebuffer kit_framebuffer(struct kit *kit, VkRenderPass pass, VkExtent3D size,
                              const VkImageView *views, uint32_t view_count);

struct kit_cache_data {
    uint8_t *bytes;
    size_t size_B;
};

/* `data` may be NULL, for an empty cache. */
VkPipelineCache kit_pipeline_cache(struct kit *kit, const struct kit_cache_data *data);
/* The data lasts as long as the kit. */
struct kit_cache_data *kit_save_pipeline_cache(struct kit *kit, VkPipelineCache cache);
