/* Part of <tilepipe/vulkan_qcom.h>: VK_QCOM_tile_memory_heap. */
#ifndef TILEPIPE_TILE_MEMORY_HEAP_H
#define TILEPIPE_TILE_MEMORY_HEAP_H

#include "enumerant.h"

#ifndef VK_QCOM_tile_memory_heap
#define VK_QCOM_tile_memory_heap 1
#define VK_QCOM_TILE_MEMORY_HEAP_EXTENSION_NAME "VK_QCOM_tile_memory_heap"
#define VK_QCOM_TILE_MEMORY_HEAP_SPEC_VERSION 1

#define VK_MEMORY_HEAP_TILE_MEMORY_BIT_QCOM TILEPIPE_ENUMERANT(VkMemoryHeapFlagBits, 1 << 3)
#define VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM TILEPIPE_ENUMERANT(VkImageUsageFlagBits, 1 << 27)
#define VK_BUFFER_USAGE_TILE_MEMORY_BIT_QCOM TILEPIPE_ENUMERANT(VkBufferUsageFlagBits, 1 << 27)
#define VK_BUFFER_USAGE_2_TILE_MEMORY_BIT_QCOM TILEPIPE_ENUMERANT(VkFlags64, 1 << 27)

/* Extends VkPhysicalDeviceFeatures2 and VkDeviceCreateInfo. */
#define VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_FEATURES_QCOM \
    TILEPIPE_ENUMERANT(VkStructureType, 1000547000)
typedef struct VkPhysicalDeviceTileMemoryHeapFeaturesQCOM {
    VkStructureType sType;
    void *pNext;
    VkBool32 tileMemoryHeap;
} VkPhysicalDeviceTileMemoryHeapFeaturesQCOM;

/* Extends VkPhysicalDeviceProperties2. */
#define VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_MEMORY_HEAP_PROPERTIES_QCOM \
    TILEPIPE_ENUMERANT(VkStructureType, 1000547001)
typedef struct VkPhysicalDeviceTileMemoryHeapPropertiesQCOM {
    VkStructureType sType;
    void *pNext;
    VkBool32 queueSubmitBoundary;
    VkBool32 tileBufferTransfers;
} VkPhysicalDeviceTileMemoryHeapPropertiesQCOM;

/* Extends VkMemoryRequirements2. */
#define VK_STRUCTURE_TYPE_TILE_MEMORY_REQUIREMENTS_QCOM \
    TILEPIPE_ENUMERANT(VkStructureType, 1000547002)
typedef struct VkTileMemoryRequirementsQCOM {
    VkStructureType sType;
    void *pNext;
    VkDeviceSize size;
    VkDeviceSize alignment;
} VkTileMemoryRequirementsQCOM;

/* Also extends VkCommandBufferInheritanceInfo. */
#define VK_STRUCTURE_TYPE_TILE_MEMORY_BIND_INFO_QCOM TILEPIPE_ENUMERANT(VkStructureType, 1000547003)
typedef struct VkTileMemoryBindInfoQCOM {
    VkStructureType sType;
    const void *pNext;
    VkDeviceMemory memory;
} VkTileMemoryBindInfoQCOM;

typedef void(VKAPI_PTR *PFN_vkCmdBindTileMemoryQCOM)(VkCommandBuffer,
                                                     const VkTileMemoryBindInfoQCOM *);

/* Extends VkRenderPassCreateInfo, VkRenderPassCreateInfo2 and VkRenderingInfo. */
#define VK_STRUCTURE_TYPE_TILE_MEMORY_SIZE_INFO_QCOM TILEPIPE_ENUMERANT(VkStructureType, 1000547004)
typedef struct VkTileMemorySizeInfoQCOM {
    VkStructureType sType;
    const void *pNext;
    VkDeviceSize size;
} VkTileMemorySizeInfoQCOM;
#endif

#endif
