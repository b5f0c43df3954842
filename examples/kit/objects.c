#include "kit_objects.h"

VkQueryPool kit_query_pool(struct kit *kit, VkQueryType type, uint32_t count,
                           VkQueryPipelineStatisticFlags statistics)
{
    const VkQueryPoolCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
        .queryType = type,
        .queryCount = count,
        .pipelineStatistics = statistics,
    };
    VkQueryPool pool;
    KIT_CHECK(vkCreateQueryPool(kit->device, &info, NULL, &pool));
    KIT_OWN(kit, QUERY_POOL, pool);
    return pool;
}

VkSemaphore kit_semaphore(struct kit *kit, VkSemaphoreType type, uint64_t value)
{
    const VkSemaphoreTypeCreateInfo kind = {
        .sType = VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO,
        .semaphoreType = type,
        .initialValue = value,
    };
    const VkSemaphoreCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO,
                                        .pNext = &kind};
    VkSemaphore semaphore;
    KIT_CHECK(vkCreateSemaphore(kit->device, &info, NULL, &semaphore));
    KIT_OWN(kit, SEMAPHORE, semaphore);
    return semaphore;
}

VkFramebuffer kit_framebuffer(struct kit *kit, VkRenderPass pass, VkExtent3D size,
                              const VkImageView *views, uint32_t view_count)
{
    const VkFramebufferCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO,
        .renderPass = pass,
        .attachmentCount = view_count,
        .pAttachments = views,
        .width = size.width,
        .height = size.height,
        .layers = size.depth,
    };
    VkFramebuffer framebuffer;
    KIT_CHECK(vkCreateFramebuffer(kit->device, &info, NULL, &framebuffer));
    KIT_OWN(kit, FRAMEBUFFER, framebuffer);
    return framebuffer;
}

VkPipelineCache kit_pipeline_cache(struct kit *kit, const struct kit_cache_data *data)
{
    const VkPipelineCacheCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO,
        .initialDataSize = data ? data->size_B : 0,
        .pInitialData = data ? data->bytes : NULL,
    };
    VkPipelineCache cache;
    KIT_CHECK(vkCreatePipelineCache(kit->device, &info, NULL, &cache));
    KIT_OWN(kit, PIPELINE_CACHE, cache);
    return cache;
}

struct kit_cache_data *kit_save_pipeline_cache(struct kit *kit, VkPipelineCache cache)
{
    struct kit_cache_data *data = kit_alloc(kit, sizeof(*data));
    KIT_CHECK(vkGetPipelineCacheData(kit->device, cache, &data->size_B, NULL));
    data->bytes = kit_alloc(kit, data->size_B);
    KIT_CHECK(vkGetPipelineCacheData(kit->device, cache, &data->size_B, data->bytes));
    return data;
}
