/* Commands that must exist although the device lacks their features: sparse resources, stippled
 * lines, external handles, and groups of several devices. */
#include "icd/tables.h"

void tp_GetPhysicalDeviceSparseImageFormatProperties(VkPhysicalDevice physical, VkFormat format,
                                                     VkImageType type,
                                                     VkSampleCountFlagBits samples,
                                                     VkImageUsageFlags usage, VkImageTiling tiling,
                                                     uint32_t *count,
                                                     VkSparseImageFormatProperties *properties)
{
    *count = 0;
}

void tp_GetPhysicalDeviceSparseImageFormatProperties2(
    VkPhysicalDevice physical, const VkPhysicalDeviceSparseImageFormatInfo2 *info, uint32_t *count,
    VkSparseImageFormatProperties2 *properties)
{
    *count = 0;
}

void tp_GetImageSparseMemoryRequirements(VkDevice device, VkImage image, uint32_t *count,
                                         VkSparseImageMemoryRequirements *requirements)
{
    *count = 0;
}

void tp_GetImageSparseMemoryRequirements2(VkDevice device,
                                          const VkImageSparseMemoryRequirementsInfo2 *info,
                                          uint32_t *count,
                                          VkSparseImageMemoryRequirements2 *requirements)
{
    *count = 0;
}

void tp_GetDeviceImageSparseMemoryRequirements(VkDevice device,
                                               const VkDeviceImageMemoryRequirements *info,
                                               uint32_t *count,
                                               VkSparseImageMemoryRequirements2 *requirements)
{
    *count = 0;
}

VkResult tp_QueueBindSparse(VkQueue queue, uint32_t count, const VkBindSparseInfo *infos,
                            VkFence fence)
{
    return VK_ERROR_FEATURE_NOT_PRESENT;
}

void tp_GetPhysicalDeviceExternalBufferProperties(VkPhysicalDevice physical,
                                                  const VkPhysicalDeviceExternalBufferInfo *info,
                                                  VkExternalBufferProperties *properties)
{
    /* A handle type is always compatible with itself. */
    properties->externalMemoryProperties =
        (VkExternalMemoryProperties){.compatibleHandleTypes = info->handleType};
}

void tp_GetPhysicalDeviceExternalFenceProperties(VkPhysicalDevice physical,
                                                 const VkPhysicalDeviceExternalFenceInfo *info,
                                                 VkExternalFenceProperties *properties)
{
    *properties =
        (VkExternalFenceProperties){.sType = properties->sType, .pNext = properties->pNext};
}

void tp_GetPhysicalDeviceExternalSemaphoreProperties(
    VkPhysicalDevice physical, const VkPhysicalDeviceExternalSemaphoreInfo *info,
    VkExternalSemaphoreProperties *properties)
{
    *properties =
        (VkExternalSemaphoreProperties){.sType = properties->sType, .pNext = properties->pNext};
}

uint64_t tp_GetBufferOpaqueCaptureAddress(VkDevice device, const VkBufferDeviceAddressInfo *info)
{
    return 0;
}

uint64_t tp_GetDeviceMemoryOpaqueCaptureAddress(VkDevice device,
                                                const VkDeviceMemoryOpaqueCaptureAddressInfo *info)
{
    return 0;
}

void tp_GetDeviceGroupPeerMemoryFeatures(VkDevice device, uint32_t heap, uint32_t local_device,
                                         uint32_t remote_device, VkPeerMemoryFeatureFlags *features)
{
    *features = VK_PEER_MEMORY_FEATURE_COPY_SRC_BIT | VK_PEER_MEMORY_FEATURE_COPY_DST_BIT |
                VK_PEER_MEMORY_FEATURE_GENERIC_SRC_BIT | VK_PEER_MEMORY_FEATURE_GENERIC_DST_BIT;
}

void tp_CmdSetLineStippleEXT(VkCommandBuffer handle, uint32_t factor, uint16_t pattern)
{
}

void tp_CmdSetDeviceMask(VkCommandBuffer handle, uint32_t mask)
{
}
