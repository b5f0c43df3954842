/* Part of <tilepipe/vulkan_qcom.h>: VK_KHR_dynamic_rendering_local_read. */
#ifndef TILEPIPE_DYNAMIC_RENDERING_LOCAL_READ_H
#define TILEPIPE_DYNAMIC_RENDERING_LOCAL_READ_H

#include "enumerant.h"

#ifndef VK_KHR_dynamic_rendering_local_read
#define VK_KHR_dynamic_rendering_local_read 1
#define VK_KHR_DYNAMIC_RENDERING_LOCAL_READ_EXTENSION_NAME "VK_KHR_dynamic_rendering_local_read"
#define VK_KHR_DYNAMIC_RENDERING_LOCAL_READ_SPEC_VERSION 1

#define VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ_KHR TILEPIPE_ENUMERANT(VkImageLayout, 1000232000)

/* Extends VkPhysicalDeviceFeatures2 and VkDeviceCreateInfo. */
#define VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DYNAMIC_RENDERING_LOCAL_READ_FEATURES_KHR \
    TILEPIPE_ENUMERANT(VkStructureType, 1000232000)
typedef struct VkPhysicalDeviceDynamicRenderingLocalReadFeaturesKHR {
    VkStructureType sType;
    void *pNext;
    VkBool32 dynamicRenderingLocalRead;
} VkPhysicalDeviceDynamicRenderingLocalReadFeaturesKHR;

/* Also extends VkGraphicsPipelineCreateInfo and VkCommandBufferInheritanceInfo. */
#define VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO_KHR \
    TILEPIPE_ENUMERANT(VkStructureType, 1000232001)
typedef struct VkRenderingAttachmentLocationInfoKHR {
    VkStructureType sType;
    const void *pNext;
    uint32_t colorAttachmentCount;
    const uint32_t *pColorAttachmentLocations;
} VkRenderingAttachmentLocationInfoKHR;

typedef void(VKAPI_PTR *PFN_vkCmdSetRenderingAttachmentLocationsKHR)(
    VkCommandBuffer, const VkRenderingAttachmentLocationInfoKHR *);

/* Also extends VkGraphicsPipelineCreateInfo and VkCommandBufferInheritanceInfo. */
#define VK_STRUCTURE_TYPE_RENDERING_INPUT_ATTACHMENT_INDEX_INFO_KHR \
    TILEPIPE_ENUMERANT(VkStructureType, 1000232002)
typedef struct VkRenderingInputAttachmentIndexInfoKHR {
    VkStructureType sType;
    const void *pNext;
    uint32_t colorAttachmentCount;
    const uint32_t *pColorAttachmentInputIndices;
    const uint32_t *pDepthInputAttachmentIndex;
    const uint32_t *pStencilInputAttachmentIndex;
} VkRenderingInputAttachmentIndexInfoKHR;

typedef void(VKAPI_PTR *PFN_vkCmdSetRenderingInputAttachmentIndicesKHR)(
    VkCommandBuffer, const VkRenderingInputAttachmentIndexInfoKHR *);
#endif

#endif
