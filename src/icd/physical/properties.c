#include "icd/physical/physical_device.h"

#include "icd/version.h"
#include "util/hash.h"
#include "util/limits.h"

#include <stdio.h>
#include <string.h>

enum {
    /* Three letters, outside the ranges of PCI and of Khronos's registry: no real vendor's. */
    VENDOR_ID = 'T' << 16 | 'L' << 8 | 'P',
    /* More than the CPU needs, so that code which works here does not lean on a lax limit. */
    OFFSET_ALIGNMENT_B = 64,
    MAX_INLINE_BLOCKS = 32,
    MAX_SAMPLERS = 1 << 20,
    RESOLVE_MODES =
        VK_RESOLVE_MODE_SAMPLE_ZERO_BIT | VK_RESOLVE_MODE_MIN_BIT | VK_RESOLVE_MODE_MAX_BIT,
};

static const VkPhysicalDeviceLimits limits = {
    .maxImageDimension1D = TP_MAX_IMAGE_SIZE,
    .maxImageDimension2D = TP_MAX_IMAGE_SIZE,
    .maxImageDimension3D = TP_MAX_IMAGE_SIZE_3D,
    .maxImageDimensionCube = TP_MAX_IMAGE_SIZE,
    .maxImageArrayLayers = TP_MAX_LAYERS,
    .maxTexelBufferElements = TP_MAX_RESOURCE_B / 16,
    .maxUniformBufferRange = 65536,
    .maxStorageBufferRange = TP_MAX_RESOURCE_B / 2,
    .maxPushConstantsSize = TP_MAX_PUSH_CONSTANTS_B,
    .maxMemoryAllocationCount = 1 << 20,
    .maxSamplerAllocationCount = MAX_SAMPLERS,
    .bufferImageGranularity = 1,

    .maxBoundDescriptorSets = TP_MAX_SETS,
    .maxPerStageDescriptorSamplers = TP_MAX_SET_DESCRIPTORS,
    .maxPerStageDescriptorUniformBuffers = TP_MAX_SET_DESCRIPTORS,
    .maxPerStageDescriptorStorageBuffers = TP_MAX_SET_DESCRIPTORS,
    .maxPerStageDescriptorSampledImages = TP_MAX_SET_DESCRIPTORS,
    .maxPerStageDescriptorStorageImages = TP_MAX_SET_DESCRIPTORS,
    .maxPerStageDescriptorInputAttachments = TP_MAX_SET_DESCRIPTORS,
    .maxPerStageResources = TP_MAX_SET_DESCRIPTORS,
    .maxDescriptorSetSamplers = TP_MAX_SET_DESCRIPTORS,
    .maxDescriptorSetUniformBuffers = TP_MAX_SET_DESCRIPTORS,
    .maxDescriptorSetStorageBuffers = TP_MAX_SET_DESCRIPTORS,
    .maxDescriptorSetSampledImages = TP_MAX_SET_DESCRIPTORS,
    .maxDescriptorSetStorageImages = TP_MAX_SET_DESCRIPTORS,
    .maxDescriptorSetInputAttachments = TP_MAX_SET_DESCRIPTORS,
    .maxDescriptorSetUniformBuffersDynamic = TP_MAX_DYNAMIC_BUFFERS / 2,
    .maxDescriptorSetStorageBuffersDynamic = TP_MAX_DYNAMIC_BUFFERS / 2,

    .maxVertexInputAttributes = TP_MAX_VERTEX_ATTRIBUTES,
    .maxVertexInputBindings = TP_MAX_VERTEX_BINDINGS,
    .maxVertexInputAttributeOffset = 4095,
    .maxVertexInputBindingStride = 2048,
    .maxVertexOutputComponents = 4 * TP_MAX_VARYINGS,
    .maxTessellationGenerationLevel = TP_MAX_TESSELLATION_LEVEL,
    .maxTessellationPatchSize = TP_MAX_PATCH_SIZE,
    .maxTessellationControlPerVertexInputComponents = 4 * TP_MAX_VARYINGS,
    .maxTessellationControlPerVertexOutputComponents = 4 * TP_MAX_VARYINGS,
    .maxTessellationControlPerPatchOutputComponents = 120,
    .maxTessellationControlTotalOutputComponents = 4096,
    .maxTessellationEvaluationInputComponents = 4 * TP_MAX_VARYINGS,
    .maxTessellationEvaluationOutputComponents = 4 * TP_MAX_VARYINGS,
    .maxGeometryShaderInvocations = TP_MAX_GEOMETRY_INVOCATIONS,
    .maxGeometryInputComponents = 4 * TP_MAX_VARYINGS,
    .maxGeometryOutputComponents = 4 * TP_MAX_VARYINGS,
    .maxGeometryOutputVertices = TP_MAX_GEOMETRY_VERTICES,
    .maxGeometryTotalOutputComponents = 1024,
    .maxFragmentInputComponents = 4 * TP_MAX_VARYINGS,
    .maxFragmentOutputAttachments = TP_MAX_COLOR_ATTACHMENTS,
    .maxFragmentDualSrcAttachments = 1,
    .maxFragmentCombinedOutputResources = TP_MAX_SET_DESCRIPTORS,
    .maxComputeSharedMemorySize = TP_MAX_SHARED_MEMORY_B,
    .maxComputeWorkGroupCount = {TP_MAX_WORKGROUP_COUNT, TP_MAX_WORKGROUP_COUNT,
                                 TP_MAX_WORKGROUP_COUNT},
    .maxComputeWorkGroupInvocations = TP_MAX_WORKGROUP_SIZE,
    .maxComputeWorkGroupSize = {TP_MAX_WORKGROUP_SIZE, TP_MAX_WORKGROUP_SIZE, 64},

    .subPixelPrecisionBits = TP_SUBPIXEL_BITS,
    .subTexelPrecisionBits = 8,
    .mipmapPrecisionBits = 4,
    .maxDrawIndexedIndexValue = UINT32_MAX,
    .maxDrawIndirectCount = UINT32_MAX,
    .maxSamplerLodBias = TP_MAX_LOD_BIAS,
    .maxSamplerAnisotropy = 16,
    .maxViewports = TP_MAX_VIEWPORTS,
    .maxViewportDimensions = {TP_MAX_IMAGE_SIZE, TP_MAX_IMAGE_SIZE},
    .viewportBoundsRange = {-2 * TP_MAX_IMAGE_SIZE, 2 * TP_MAX_IMAGE_SIZE - 1},
    .viewportSubPixelBits = TP_SUBPIXEL_BITS,
    .minMemoryMapAlignment = TP_RESOURCE_ALIGNMENT_B,
    .minTexelBufferOffsetAlignment = OFFSET_ALIGNMENT_B,
    .minUniformBufferOffsetAlignment = OFFSET_ALIGNMENT_B,
    .minStorageBufferOffsetAlignment = OFFSET_ALIGNMENT_B,
    .minTexelOffset = -8,
    .maxTexelOffset = 7,
    .minTexelGatherOffset = -32,
    .maxTexelGatherOffset = 31,
    .minInterpolationOffset = -0.5f,
    .maxInterpolationOffset = 0.4375f,
    .subPixelInterpolationOffsetBits = 4,

    .maxFramebufferWidth = TP_MAX_IMAGE_SIZE,
    .maxFramebufferHeight = TP_MAX_IMAGE_SIZE,
    .maxFramebufferLayers = TP_MAX_LAYERS,
    .maxColorAttachments = TP_MAX_COLOR_ATTACHMENTS,
    .framebufferColorSampleCounts = TP_SAMPLE_COUNTS,
    .framebufferDepthSampleCounts = TP_SAMPLE_COUNTS,
    .framebufferStencilSampleCounts = TP_SAMPLE_COUNTS,
    .framebufferNoAttachmentsSampleCounts = TP_SAMPLE_COUNTS,
    .sampledImageColorSampleCounts = TP_SAMPLE_COUNTS,
    .sampledImageIntegerSampleCounts = TP_SAMPLE_COUNTS,
    .sampledImageDepthSampleCounts = TP_SAMPLE_COUNTS,
    .sampledImageStencilSampleCounts = TP_SAMPLE_COUNTS,
    .storageImageSampleCounts = TP_SAMPLE_COUNTS,
    .maxSampleMaskWords = 1,

    .timestampComputeAndGraphics = true,
    .timestampPeriod = 1,
    .maxClipDistances = TP_MAX_CLIP_CULL_DISTANCES,
    .maxCullDistances = TP_MAX_CLIP_CULL_DISTANCES,
    .maxCombinedClipAndCullDistances = TP_MAX_CLIP_CULL_DISTANCES,
    .discreteQueuePriorities = 2,
    .pointSizeRange = {1, TP_MAX_POINT_SIZE},
    .lineWidthRange = {1, TP_MAX_LINE_WIDTH},
    .pointSizeGranularity = 0.125f,
    .lineWidthGranularity = 0.125f,
    .strictLines = true,
    .standardSampleLocations = true,
    .optimalBufferCopyOffsetAlignment = 1,
    .optimalBufferCopyRowPitchAlignment = 1,
    .nonCoherentAtomSize = 1,
};

static const struct tp_properties common_properties = {
    .core.apiVersion = TP_API_VERSION,
    .core.driverVersion =
        VK_MAKE_API_VERSION(0, TP_VERSION_MAJOR, TP_VERSION_MINOR, TP_VERSION_PATCH),
    .core.vendorID = VENDOR_ID,
    .core.deviceType = VK_PHYSICAL_DEVICE_TYPE_CPU,

    /* Vulkan 1.1 */
    .driverUUID = "tilepipe",
    .subgroupSize = TP_SUBGROUP_SIZE,
    .subgroupSupportedStages = VK_SHADER_STAGE_COMPUTE_BIT | VK_SHADER_STAGE_ALL_GRAPHICS,
    .subgroupSupportedOperations =
        VK_SUBGROUP_FEATURE_BASIC_BIT | VK_SUBGROUP_FEATURE_VOTE_BIT |
        VK_SUBGROUP_FEATURE_ARITHMETIC_BIT | VK_SUBGROUP_FEATURE_BALLOT_BIT |
        VK_SUBGROUP_FEATURE_SHUFFLE_BIT | VK_SUBGROUP_FEATURE_SHUFFLE_RELATIVE_BIT |
        VK_SUBGROUP_FEATURE_CLUSTERED_BIT | VK_SUBGROUP_FEATURE_QUAD_BIT,
    .pointClippingBehavior = VK_POINT_CLIPPING_BEHAVIOR_ALL_CLIP_PLANES,
    .maxMultiviewViewCount = TP_MAX_VIEWS,
    .maxMultiviewInstanceIndex = INT32_MAX,
    .maxPerSetDescriptors = TP_MAX_SET_DESCRIPTORS,
    .maxMemoryAllocationSize = TP_MAX_RESOURCE_B,

    /* Vulkan 1.2. The driver id stays zero, because Khronos has assigned none. */
    .driverName = "tilepipe",
    .driverInfo = TP_VERSION,
    .denormBehaviorIndependence = VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_NONE,
    .roundingModeIndependence = VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_NONE,
    .shaderSignedZeroInfNanPreserveFloat16 = true,
    .shaderSignedZeroInfNanPreserveFloat32 = true,
    .shaderSignedZeroInfNanPreserveFloat64 = true,
    .shaderDenormPreserveFloat16 = true,
    .shaderDenormPreserveFloat32 = true,
    .shaderDenormPreserveFloat64 = true,
    .shaderRoundingModeRTEFloat16 = true,
    .shaderRoundingModeRTEFloat32 = true,
    .shaderRoundingModeRTEFloat64 = true,
    .maxUpdateAfterBindDescriptorsInAllPools = UINT32_MAX,
    .robustBufferAccessUpdateAfterBind = true,
    .maxPerStageDescriptorUpdateAfterBindSamplers = TP_MAX_SET_DESCRIPTORS,
    .maxPerStageDescriptorUpdateAfterBindUniformBuffers = TP_MAX_SET_DESCRIPTORS,
    .maxPerStageDescriptorUpdateAfterBindStorageBuffers = TP_MAX_SET_DESCRIPTORS,
    .maxPerStageDescriptorUpdateAfterBindSampledImages = TP_MAX_SET_DESCRIPTORS,
    .maxPerStageDescriptorUpdateAfterBindStorageImages = TP_MAX_SET_DESCRIPTORS,
    .maxPerStageDescriptorUpdateAfterBindInputAttachments = TP_MAX_SET_DESCRIPTORS,
    .maxPerStageUpdateAfterBindResources = TP_MAX_SET_DESCRIPTORS,
    .maxDescriptorSetUpdateAfterBindSamplers = TP_MAX_SET_DESCRIPTORS,
    .maxDescriptorSetUpdateAfterBindUniformBuffers = TP_MAX_SET_DESCRIPTORS,
    .maxDescriptorSetUpdateAfterBindStorageBuffers = TP_MAX_SET_DESCRIPTORS,
    .maxDescriptorSetUpdateAfterBindSampledImages = TP_MAX_SET_DESCRIPTORS,
    .maxDescriptorSetUpdateAfterBindStorageImages = TP_MAX_SET_DESCRIPTORS,
    .maxDescriptorSetUpdateAfterBindInputAttachments = TP_MAX_SET_DESCRIPTORS,
    .maxDescriptorSetUpdateAfterBindUniformBuffersDynamic = TP_MAX_DYNAMIC_BUFFERS / 2,
    .maxDescriptorSetUpdateAfterBindStorageBuffersDynamic = TP_MAX_DYNAMIC_BUFFERS / 2,
    .supportedDepthResolveModes = RESOLVE_MODES | VK_RESOLVE_MODE_AVERAGE_BIT,
    .supportedStencilResolveModes = RESOLVE_MODES,
    .independentResolveNone = true,
    .independentResolve = true,
    .filterMinmaxSingleComponentFormats = true,
    .filterMinmaxImageComponentMapping = true,
    .maxTimelineSemaphoreValueDifference = UINT64_MAX,
    .framebufferIntegerColorSampleCounts = TP_SAMPLE_COUNTS,

    /* Vulkan 1.3 */
    .minSubgroupSize = TP_SUBGROUP_SIZE,
    .maxSubgroupSize = TP_SUBGROUP_SIZE,
    .maxComputeWorkgroupSubgroups = TP_MAX_WORKGROUP_SIZE / TP_SUBGROUP_SIZE,
    .requiredSubgroupSizeStages = VK_SHADER_STAGE_COMPUTE_BIT,
    .maxInlineUniformBlockSize = TP_MAX_INLINE_BLOCK_B,
    .maxPerStageDescriptorInlineUniformBlocks = MAX_INLINE_BLOCKS,
    .maxPerStageDescriptorUpdateAfterBindInlineUniformBlocks = MAX_INLINE_BLOCKS,
    .maxDescriptorSetInlineUniformBlocks = MAX_INLINE_BLOCKS,
    .maxDescriptorSetUpdateAfterBindInlineUniformBlocks = MAX_INLINE_BLOCKS,
    .maxInlineUniformTotalSize = MAX_INLINE_BLOCKS * TP_MAX_INLINE_BLOCK_B,
    .storageTexelBufferOffsetAlignmentBytes = OFFSET_ALIGNMENT_B,
    .storageTexelBufferOffsetSingleTexelAlignment = true,
    .uniformTexelBufferOffsetAlignmentBytes = OFFSET_ALIGNMENT_B,
    .uniformTexelBufferOffsetSingleTexelAlignment = true,
    .maxBufferSize = TP_MAX_RESOURCE_B,

    /* Other vendor-neutral extensions */
    .maxCustomBorderColorSamplers = MAX_SAMPLERS,
    .maxMultiDrawCount = 2048,
    .maxPushDescriptors = 32,
    .maxVertexAttribDivisor = UINT32_MAX,
    .robustStorageBufferAccessSizeAlignment = 1,
    .robustUniformBufferAccessSizeAlignment = 1,
    .graphicsPipelineLibraryFastLinking = true,
    .graphicsPipelineLibraryIndependentInterpolationDecoration = true,
    .maxTransformFeedbackStreams = TP_MAX_STREAMS,
    .maxTransformFeedbackBuffers = TP_MAX_CAPTURE_BUFFERS,
    .maxTransformFeedbackBufferSize = TP_MAX_RESOURCE_B,
    .maxTransformFeedbackStreamDataSize = 512,
    .maxTransformFeedbackBufferDataSize = 512,
    .maxTransformFeedbackBufferDataStride = 2048,
    .transformFeedbackQueries = true,
    .transformFeedbackStreamsLinesTriangles = true,
    .transformFeedbackRasterizationStreamSelect = true,
    .transformFeedbackDraw = true,
    .provokingVertexModePerPipeline = true,
    .transformFeedbackPreservesTriangleFanProvokingVertex = true,
    .lineSubPixelPrecisionBits = TP_SUBPIXEL_BITS,

    /* Qualcomm's extensions */
    .maxApronSize = TP_MAX_APRON,
    .preferNonCoherent = true,
    .tileGranularity = {TP_TILE_GRANULARITY, TP_TILE_GRANULARITY},
    .maxTileShadingRate = {TP_MAX_TILE_SHADING_RATE, TP_MAX_TILE_SHADING_RATE},
    .queueSubmitBoundary = false,
    .tileBufferTransfers = true,
    .maxWeightFilterPhases = 1024,
    .maxWeightFilterDimension = {TP_MAX_FILTER_SIZE, TP_MAX_FILTER_SIZE},
    .maxBlockMatchRegion = {TP_MAX_FILTER_SIZE, TP_MAX_FILTER_SIZE},
    .maxBoxFilterBlockSize = {TP_MAX_FILTER_SIZE, TP_MAX_FILTER_SIZE},
};

void tp_properties_init(struct tp_properties *properties, const struct tp_profile *profile)
{
    *properties = common_properties;
    VkPhysicalDeviceProperties *core = &properties->core;
    core->limits = limits;
    core->deviceID = (uint32_t)(profile - tp_profiles);
    snprintf(core->deviceName, sizeof(core->deviceName), "tilepipe (%s)", profile->name);
    snprintf((char *)properties->deviceUUID, VK_UUID_SIZE, "tilepipe %u", (uint8_t)core->deviceID);

    struct tp_hash build = tp_hash_of_build();
    memcpy(core->pipelineCacheUUID, &build, VK_UUID_SIZE);
}
