#include "icd/physical/physical_device.h"

#include "util/log.h"

#include <string.h>

static VkPhysicalDeviceFeatures core_features(void)
{
    return (VkPhysicalDeviceFeatures){
        .robustBufferAccess = true,
        .fullDrawIndexUint32 = true,
        .imageCubeArray = true,
        .independentBlend = true,
        .geometryShader = true,
        .tessellationShader = true,
        .sampleRateShading = true,
        .dualSrcBlend = true,
        .logicOp = true,
        .multiDrawIndirect = true,
        .drawIndirectFirstInstance = true,
        .depthClamp = true,
        .depthBiasClamp = true,
        .fillModeNonSolid = true,
        .depthBounds = true,
        .wideLines = true,
        .largePoints = true,
        .alphaToOne = true,
        .multiViewport = true,
        .samplerAnisotropy = true,
        .textureCompressionETC2 = true,
        .textureCompressionASTC_LDR = true,
        .textureCompressionBC = true,
        .occlusionQueryPrecise = true,
        .pipelineStatisticsQuery = true,
        .vertexPipelineStoresAndAtomics = true,
        .fragmentStoresAndAtomics = true,
        .shaderTessellationAndGeometryPointSize = true,
        .shaderImageGatherExtended = true,
        .shaderStorageImageExtendedFormats = true,
        .shaderStorageImageMultisample = true,
        .shaderStorageImageReadWithoutFormat = true,
        .shaderStorageImageWriteWithoutFormat = true,
        .shaderUniformBufferArrayDynamicIndexing = true,
        .shaderSampledImageArrayDynamicIndexing = true,
        .shaderStorageBufferArrayDynamicIndexing = true,
        .shaderStorageImageArrayDynamicIndexing = true,
        .shaderClipDistance = true,
        .shaderCullDistance = true,
        .shaderFloat64 = true,
        .shaderInt64 = true,
        .shaderInt16 = true,
        .shaderResourceMinLod = true,
        .variableMultisampleRate = true,
        .inheritedQueries = true,
    };
}

void tp_features_init(struct tp_features *features, const struct tp_profile *profile)
{
    *features = (struct tp_features){
        .core = core_features(),

        /* Vulkan 1.1 */
        .storageBuffer16BitAccess = true,
        .uniformAndStorageBuffer16BitAccess = true,
        .storagePushConstant16 = true,
        .multiview = true,
        .multiviewGeometryShader = true,
        .multiviewTessellationShader = true,
        .variablePointersStorageBuffer = true,
        .variablePointers = true,
        .samplerYcbcrConversion = true,
        .shaderDrawParameters = true,

        /* Vulkan 1.2 */
        .samplerMirrorClampToEdge = true,
        .drawIndirectCount = true,
        .storageBuffer8BitAccess = true,
        .uniformAndStorageBuffer8BitAccess = true,
        .storagePushConstant8 = true,
        .shaderBufferInt64Atomics = true,
        .shaderSharedInt64Atomics = true,
        .shaderFloat16 = true,
        .shaderInt8 = true,
        .descriptorIndexing = true,
        .shaderInputAttachmentArrayDynamicIndexing = true,
        .shaderUniformTexelBufferArrayDynamicIndexing = true,
        .shaderStorageTexelBufferArrayDynamicIndexing = true,
        .shaderUniformBufferArrayNonUniformIndexing = true,
        .shaderSampledImageArrayNonUniformIndexing = true,
        .shaderStorageBufferArrayNonUniformIndexing = true,
        .shaderStorageImageArrayNonUniformIndexing = true,
        .shaderInputAttachmentArrayNonUniformIndexing = true,
        .shaderUniformTexelBufferArrayNonUniformIndexing = true,
        .shaderStorageTexelBufferArrayNonUniformIndexing = true,
        .descriptorBindingUniformBufferUpdateAfterBind = true,
        .descriptorBindingSampledImageUpdateAfterBind = true,
        .descriptorBindingStorageImageUpdateAfterBind = true,
        .descriptorBindingStorageBufferUpdateAfterBind = true,
        .descriptorBindingUniformTexelBufferUpdateAfterBind = true,
        .descriptorBindingStorageTexelBufferUpdateAfterBind = true,
        .descriptorBindingUpdateUnusedWhilePending = true,
        .descriptorBindingPartiallyBound = true,
        .descriptorBindingVariableDescriptorCount = true,
        .runtimeDescriptorArray = true,
        .samplerFilterMinmax = true,
        .scalarBlockLayout = true,
        .imagelessFramebuffer = true,
        .uniformBufferStandardLayout = true,
        .shaderSubgroupExtendedTypes = true,
        .separateDepthStencilLayouts = true,
        .hostQueryReset = true,
        .timelineSemaphore = true,
        .bufferDeviceAddress = true,
        .vulkanMemoryModel = true,
        .vulkanMemoryModelDeviceScope = true,
        .shaderOutputViewportIndex = true,
        .shaderOutputLayer = true,
        .subgroupBroadcastDynamicId = true,

        /* Vulkan 1.3 */
        .robustImageAccess = true,
        .inlineUniformBlock = true,
        .descriptorBindingInlineUniformBlockUpdateAfterBind = true,
        .pipelineCreationCacheControl = true,
        .privateData = true,
        .shaderDemoteToHelperInvocation = true,
        .shaderTerminateInvocation = true,
        .subgroupSizeControl = true,
        .computeFullSubgroups = true,
        .synchronization2 = true,
        .textureCompressionASTC_HDR = true,
        .shaderZeroInitializeWorkgroupMemory = true,
        .dynamicRendering = true,
        .shaderIntegerDotProduct = true,
        .maintenance4 = true,

        /* Other vendor-neutral extensions */
        .attachmentFeedbackLoopLayout = true,
        .dynamicRenderingLocalRead = true,
        .extendedDynamicState = true,
        .extendedDynamicState2 = true,
        .extendedDynamicState2LogicOp = true,
        .extendedDynamicState2PatchControlPoints = true,
        .indexTypeUint8 = true,
        .primitiveTopologyListRestart = true,
        .primitiveTopologyPatchListRestart = true,
        .rasterizationOrderColorAttachmentAccess = true,
        .rasterizationOrderDepthAttachmentAccess = true,
        .rasterizationOrderStencilAttachmentAccess = true,
        .subpassMergeFeedback = true,
        .texelBufferAlignment = true,
        .transformFeedback = true,
        .geometryStreams = true,
        .primitivesGeneratedQuery = true,
        .primitivesGeneratedQueryWithRasterizerDiscard = true,
        .primitivesGeneratedQueryWithNonZeroStreams = true,
        .provokingVertexLast = true,
        .transformFeedbackPreservesProvokingVertex = true,
        .depthClipEnable = true,
        .rectangularLines = true,
        .bresenhamLines = true,
        .fragmentShaderSampleInterlock = true,
        .fragmentShaderPixelInterlock = true,
        .workgroupMemoryExplicitLayout = true,
        .workgroupMemoryExplicitLayoutScalarBlockLayout = true,
        .workgroupMemoryExplicitLayout8BitAccess = true,
        .workgroupMemoryExplicitLayout16BitAccess = true,
        .colorWriteEnable = true,
        .conditionalRendering = true,
        .inheritedConditionalRendering = true,
        .customBorderColors = true,
        .customBorderColorWithoutFormat = true,
        .multiDraw = true,
        .nullDescriptor = true,
        .robustBufferAccess2 = true,
        .robustImageAccess2 = true,
        .vertexAttributeInstanceRateDivisor = true,
        .vertexAttributeInstanceRateZeroDivisor = true,
        .vertexInputDynamicState = true,
        .ycbcr2plane444Formats = true,
        .ycbcrImageArrays = true,
        .graphicsPipelineLibrary = true,
        .formatA4R4G4B4 = true,
        .formatA4B4G4R4 = true,

        /* Qualcomm's extensions */
        .tileProperties = true,
        .tileMemoryHeap = true,
        .tileShading = true,
        .tileShadingFragmentStage = true,
        .tileShadingColorAttachments = true,
        .tileShadingDepthAttachments = true,
        .tileShadingStencilAttachments = true,
        .tileShadingInputAttachments = true,
        .tileShadingSampledAttachments = true,
        .tileShadingPerTileDraw = true,
        .tileShadingPerTileDispatch = true,
        .tileShadingDispatchTile = true,
        .tileShadingAtomicOps = true,
        .tileShadingApron = profile->has_aprons,
        .tileShadingAnisotropicApron = profile->has_aprons,
        .tileShadingImageProcessing = profile->has_image_processing,
        .textureSampleWeighted = profile->has_image_processing,
        .textureBoxFilter = profile->has_image_processing,
        .textureBlockMatch = profile->has_image_processing,
    };
}

static bool is_set(const void *structure, size_t offset_B)
{
    VkBool32 value;
    memcpy(&value, (const uint8_t *)structure + offset_B, sizeof(value));
    return value;
}

static bool has_core_features(const VkPhysicalDeviceFeatures *supported,
                              const VkPhysicalDeviceFeatures *enabled)
{
    for (size_t offset_B = 0; enabled && offset_B < sizeof(*enabled);
         offset_B += sizeof(VkBool32)) {
        if (is_set(enabled, offset_B) && !is_set(supported, offset_B))
            return false;
    }
    return true;
}

VkResult tp_features_check(const struct tp_features *supported, const VkDeviceCreateInfo *info)
{
    const VkPhysicalDeviceFeatures2 *chained = TP_FIND(info, PHYSICAL_DEVICE_FEATURES_2);
    if (!has_core_features(&supported->core, info->pEnabledFeatures) ||
        !has_core_features(&supported->core, chained ? &chained->features : NULL))
        return VK_ERROR_FEATURE_NOT_PRESENT;

    for (size_t i = 0; i < TP_ARRAY_SIZE(tp_features_members); i++) {
        const struct tp_chain_member *member = &tp_features_members[i];
        const void *enabled = tp_chain_find(info->pNext, member->structure_type);
        if (enabled && is_set(enabled, member->offset_B) &&
            !is_set(supported, member->flat_offset_B)) {
            tp_log("the device lacks the feature %s", member->name);
            return VK_ERROR_FEATURE_NOT_PRESENT;
        }
    }
    return VK_SUCCESS;
}
