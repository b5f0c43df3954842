/* Part of <tilepipe/vulkan_qcom.h>: VK_QCOM_tile_shading. */
#ifndef TILEPIPE_TILE_SHADING_H
#define TILEPIPE_TILE_SHADING_H

#include "enumerant.h"

#ifndef VK_QCOM_tile_shading
#define VK_QCOM_tile_shading 1
#define VK_QCOM_TILE_SHADING_EXTENSION_NAME "VK_QCOM_tile_shading"
#define VK_QCOM_TILE_SHADING_SPEC_VERSION 2

#define VK_SUBPASS_DESCRIPTION_TILE_SHADING_APRON_BIT_QCOM \
    TILEPIPE_ENUMERANT(VkSubpassDescriptionFlagBits, 1 << 8)
#define VK_ACCESS_2_SHADER_TILE_ATTACHMENT_READ_BIT_QCOM \
    TILEPIPE_ENUMERANT(VkAccessFlagBits2, 1ULL << 51)
#define VK_ACCESS_2_SHADER_TILE_ATTACHMENT_WRITE_BIT_QCOM \
    TILEPIPE_ENUMERANT(VkAccessFlagBits2, 1ULL << 52)

/* Extends VkPhysicalDeviceFeatures2 and VkDeviceCreateInfo. */
#define VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_SHADING_FEATURES_QCOM \
    TILEPIPE_ENUMERANT(VkStructureType, 1000309000)
typedef struct VkPhysicalDeviceTileShadingFeaturesQCOM {
    VkStructureType sType;
    void *pNext;
    VkBool32 tileShading;
    VkBool32 tileShadingFragmentStage;
    VkBool32 tileShadingColorAttachments;
    VkBool32 tileShadingDepthAttachments;
    VkBool32 tileShadingStencilAttachments;
    VkBool32 tileShadingInputAttachments;
    VkBool32 tileShadingSampledAttachments;
    VkBool32 tileShadingPerTileDraw;
    VkBool32 tileShadingPerTileDispatch;
    VkBool32 tileShadingDispatchTile;
    VkBool32 tileShadingApron;
    VkBool32 tileShadingAnisotropicApron;
    VkBool32 tileShadingAtomicOps;
    VkBool32 tileShadingImageProcessing;
} VkPhysicalDeviceTileShadingFeaturesQCOM;

/* Extends VkPhysicalDeviceProperties2. */
#define VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TILE_SHADING_PROPERTIES_QCOM \
    TILEPIPE_ENUMERANT(VkStructureType, 1000309001)
typedef struct VkPhysicalDeviceTileShadingPropertiesQCOM {
    VkStructureType sType;
    void *pNext;
    uint32_t maxApronSize;
    VkBool32 preferNonCoherent;
    VkExtent2D tileGranularity;
    VkExtent2D maxTileShadingRate;
} VkPhysicalDeviceTileShadingPropertiesQCOM;

typedef VkFlags VkTileShadingRenderPassFlagsQCOM;
typedef enum VkTileShadingRenderPassFlagBitsQCOM {
    VK_TILE_SHADING_RENDER_PASS_ENABLE_BIT_QCOM = 1 << 0,
    VK_TILE_SHADING_RENDER_PASS_PER_TILE_EXECUTION_BIT_QCOM = 1 << 1,
    VK_TILE_SHADING_RENDER_PASS_FLAG_BITS_MAX_ENUM_QCOM = 0x7FFFFFFF
} VkTileShadingRenderPassFlagBitsQCOM;

/* Extends VkRenderPassCreateInfo(2), VkRenderingInfo and VkCommandBufferInheritanceInfo. */
#define VK_STRUCTURE_TYPE_RENDER_PASS_TILE_SHADING_CREATE_INFO_QCOM \
    TILEPIPE_ENUMERANT(VkStructureType, 1000309002)
typedef struct VkRenderPassTileShadingCreateInfoQCOM {
    VkStructureType sType;
    const void *pNext;
    VkTileShadingRenderPassFlagsQCOM flags;
    VkExtent2D tileApronSize;
} VkRenderPassTileShadingCreateInfoQCOM;

#define VK_STRUCTURE_TYPE_PER_TILE_BEGIN_INFO_QCOM TILEPIPE_ENUMERANT(VkStructureType, 1000309003)
typedef struct VkPerTileBeginInfoQCOM {
    VkStructureType sType;
    const void *pNext;
} VkPerTileBeginInfoQCOM;

typedef void(VKAPI_PTR *PFN_vkCmdBeginPerTileExecutionQCOM)(VkCommandBuffer,
                                                            const VkPerTileBeginInfoQCOM *);

#define VK_STRUCTURE_TYPE_PER_TILE_END_INFO_QCOM TILEPIPE_ENUMERANT(VkStructureType, 1000309004)
typedef struct VkPerTileEndInfoQCOM {
    VkStructureType sType;
    const void *pNext;
} VkPerTileEndInfoQCOM;

typedef void(VKAPI_PTR *PFN_vkCmdEndPerTileExecutionQCOM)(VkCommandBuffer,
                                                          const VkPerTileEndInfoQCOM *);

#define VK_STRUCTURE_TYPE_DISPATCH_TILE_INFO_QCOM TILEPIPE_ENUMERANT(VkStructureType, 1000309005)
typedef struct VkDispatchTileInfoQCOM {
    VkStructureType sType;
    const void *pNext;
} VkDispatchTileInfoQCOM;

typedef void(VKAPI_PTR *PFN_vkCmdDispatchTileQCOM)(VkCommandBuffer, const VkDispatchTileInfoQCOM *);
#endif

#endif
