/* Pipeline caches. Their data is Vulkan's header, and then the store's records. */
#include "icd/pipeline/cache.h"

#include "icd/device.h"
#include "icd/instance.h"

#include <string.h>

static VkPipelineCacheHeaderVersionOne header_of(VkDevice device)
{
    const VkPhysicalDeviceProperties *properties =
        &tp_device_from(device)->instance->physical_device.properties.core;
    VkPipelineCacheHeaderVersionOne header = {
        .headerSize = sizeof(header),
        .headerVersion = VK_PIPELINE_CACHE_HEADER_VERSION_ONE,
        .vendorID = properties->vendorID,
        .deviceID = properties->deviceID,
    };
    memcpy(header.pipelineCacheUUID, properties->pipelineCacheUUID, VK_UUID_SIZE);
    return header;
}

VkResult tp_CreatePipelineCache(VkDevice device, const VkPipelineCacheCreateInfo *info,
                                const VkAllocationCallbacks *allocator, VkPipelineCache *handle)
{
    struct tp_store *store = tp_store_create();
    struct tp_pipeline_cache *cache =
        store ? tp_object_create(device, allocator, VK_OBJECT_TYPE_PIPELINE_CACHE, sizeof(*cache))
              : NULL;
    *handle = (VkPipelineCache)cache;
    if (!cache) {
        tp_store_release(store);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    cache->store = store;

    VkPipelineCacheHeaderVersionOne header = header_of(device);
    if (info->initialDataSize > sizeof(header) &&
        memcmp(info->pInitialData, &header, sizeof(header)) == 0)
        tp_store_read(store, (const char *)info->pInitialData + sizeof(header),
                      info->initialDataSize - sizeof(header));
    return VK_SUCCESS;
}

void tp_DestroyPipelineCache(VkDevice device, VkPipelineCache cache,
                             const VkAllocationCallbacks *allocator)
{
    if (cache)
        tp_store_release(tp_pipeline_cache_from(cache)->store);
    tp_object_destroy(cache);
}

VkResult tp_GetPipelineCacheData(VkDevice device, VkPipelineCache cache, size_t *size_B, void *data)
{
    VkPipelineCacheHeaderVersionOne header = header_of(device);
    if (data && *size_B < sizeof(header)) {
        *size_B = 0;
        return VK_INCOMPLETE;
    }
    if (data)
        memcpy(data, &header, sizeof(header));

    size_t records_B = data ? *size_B - sizeof(header) : 0;
    bool has_all = tp_store_write(tp_pipeline_cache_from(cache)->store,
                                  data ? (char *)data + sizeof(header) : NULL, &records_B);
    *size_B = sizeof(header) + records_B;
    return has_all ? VK_SUCCESS : VK_INCOMPLETE;
}

VkResult tp_MergePipelineCaches(VkDevice device, VkPipelineCache destination, uint32_t count,
                                const VkPipelineCache *sources)
{
    for (uint32_t i = 0; i < count; i++) {
        if (!tp_store_merge(tp_pipeline_cache_from(destination)->store,
                            tp_pipeline_cache_from(sources[i])->store))
            return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    return VK_SUCCESS;
}
