/* Pipeline caches. Machine code is made when a command first runs a shader, which may be after the
 * cache is gone, so a cache's data is only its header, and initial data is never read. */
#include "icd/device.h"
#include "icd/instance.h"

#include <string.h>

VkResult tp_CreatePipelineCache(VkDevice device, const VkPipelineCacheCreateInfo *info,
                                const VkAllocationCallbacks *allocator, VkPipelineCache *handle)
{
    *handle = tp_object_create(device, allocator, VK_OBJECT_TYPE_PIPELINE_CACHE,
                               sizeof(struct tp_object));
    return tp_creation_result(*handle);
}

void tp_DestroyPipelineCache(VkDevice device, VkPipelineCache cache,
                             const VkAllocationCallbacks *allocator)
{
    tp_object_destroy(cache);
}

VkResult tp_GetPipelineCacheData(VkDevice device, VkPipelineCache cache, size_t *size_B, void *data)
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

    if (data && *size_B < sizeof(header)) {
        *size_B = 0;
        return VK_INCOMPLETE;
    }
    if (data)
        memcpy(data, &header, sizeof(header));
    *size_B = sizeof(header);
    return VK_SUCCESS;
}

VkResult tp_MergePipelineCaches(VkDevice device, VkPipelineCache destination, uint32_t count,
                                const VkPipelineCache *sources)
{
    return VK_SUCCESS;
}
