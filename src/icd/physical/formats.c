/* What formats and images the device supports. */
#include "format/format.h"
#include "icd/physical/physical_device.h"
#include "icd/resource/image.h"

#define FEATURE(name) VK_FORMAT_FEATURE_2_##name##_BIT

/* The features that VkFormatFeatureFlags can express. */
#define LEGACY_FEATURES 0x7fffffffu

static const struct {
    VkImageUsageFlags usage;
    VkFormatFeatureFlags2 any_of;
} usage_needs[] = {
    {VK_IMAGE_USAGE_TRANSFER_SRC_BIT, FEATURE(TRANSFER_SRC)},
    {VK_IMAGE_USAGE_TRANSFER_DST_BIT, FEATURE(TRANSFER_DST)},
    {VK_IMAGE_USAGE_SAMPLED_BIT, FEATURE(SAMPLED_IMAGE)},
    {VK_IMAGE_USAGE_STORAGE_BIT, FEATURE(STORAGE_IMAGE)},
    {VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, FEATURE(COLOR_ATTACHMENT)},
    {VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, FEATURE(DEPTH_STENCIL_ATTACHMENT)},
    {VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT,
     FEATURE(COLOR_ATTACHMENT) | FEATURE(DEPTH_STENCIL_ATTACHMENT)},
    {VK_IMAGE_USAGE_SAMPLE_WEIGHT_BIT_QCOM, VK_FORMAT_FEATURE_2_WEIGHT_IMAGE_BIT_QCOM},
    {VK_IMAGE_USAGE_SAMPLE_BLOCK_MATCH_BIT_QCOM, VK_FORMAT_FEATURE_2_BLOCK_MATCHING_BIT_QCOM},
};

static VkFormatFeatureFlags2 image_features(VkPhysicalDevice physical, VkFormat format)
{
    VkFormatFeatureFlags2 features = tp_format_image_features(format);
    if (!tp_physical_device_from(physical)->extensions.has[TP_QCOM_image_processing]) {
        features &= ~(VK_FORMAT_FEATURE_2_WEIGHT_IMAGE_BIT_QCOM |
                      VK_FORMAT_FEATURE_2_WEIGHT_SAMPLED_IMAGE_BIT_QCOM |
                      VK_FORMAT_FEATURE_2_BLOCK_MATCHING_BIT_QCOM |
                      VK_FORMAT_FEATURE_2_BOX_FILTER_SAMPLED_BIT_QCOM);
    }
    return features;
}

void tp_GetPhysicalDeviceFormatProperties2(VkPhysicalDevice physical, VkFormat format,
                                           VkFormatProperties2 *properties)
{
    VkFormatFeatureFlags2 image = image_features(physical, format);
    VkFormatFeatureFlags2 buffer = tp_format_buffer_features(format);
    properties->formatProperties = (VkFormatProperties){
        .linearTilingFeatures = image & LEGACY_FEATURES,
        .optimalTilingFeatures = image & LEGACY_FEATURES,
        .bufferFeatures = buffer & LEGACY_FEATURES,
    };

    VkFormatProperties3 *wide = TP_FIND(properties, FORMAT_PROPERTIES_3);
    if (wide) {
        wide->linearTilingFeatures = image;
        wide->optimalTilingFeatures = image;
        wide->bufferFeatures = buffer;
    }
}

void tp_GetPhysicalDeviceFormatProperties(VkPhysicalDevice physical, VkFormat format,
                                          VkFormatProperties *properties)
{
    VkFormatProperties2 newer = {.sType = VK_STRUCTURE_TYPE_FORMAT_PROPERTIES_2};
    tp_GetPhysicalDeviceFormatProperties2(physical, format, &newer);
    *properties = newer.formatProperties;
}

/* With extended usage, an image may have any usage that one of its views could have. */
static VkFormatFeatureFlags2 view_features(VkPhysicalDevice physical,
                                           const VkPhysicalDeviceImageFormatInfo2 *info)
{
    VkFormatFeatureFlags2 features = image_features(physical, info->format);
    const struct tp_format *format = tp_format_get(info->format);
    if (!(info->flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT) ||
        format->aspects != VK_IMAGE_ASPECT_COLOR_BIT ||
        (format->block_width > 1 &&
         !(info->flags & VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT)))
        return features;

    if (tp_format_is_planar(format)) {
        for (uint32_t i = 0; i < format->ycbcr->part_count; i++)
            features |= image_features(physical, format->ycbcr->parts[i]);
        return features;
    }

    /* The uncompressed colour formats of Vulkan 1.0 stand for every size of texel. */
    for (VkFormat other = VK_FORMAT_R4G4_UNORM_PACK8; other < VK_FORMAT_D16_UNORM; other++) {
        const struct tp_format *view = tp_format_get(other);
        if (view && view->block_B == format->block_B)
            features |= image_features(physical, other);
    }
    return features;
}

static bool is_supported(VkPhysicalDevice physical, const VkPhysicalDeviceImageFormatInfo2 *info)
{
    const VkPhysicalDeviceExternalImageFormatInfo *external =
        TP_FIND(info, PHYSICAL_DEVICE_EXTERNAL_IMAGE_FORMAT_INFO);
    VkImageCreateFlags absent_flags =
        VK_IMAGE_CREATE_SPARSE_BINDING_BIT | VK_IMAGE_CREATE_SPARSE_RESIDENCY_BIT |
        VK_IMAGE_CREATE_SPARSE_ALIASED_BIT | VK_IMAGE_CREATE_PROTECTED_BIT;
    if (!image_features(physical, info->format) || (external && external->handleType) ||
        info->flags & absent_flags || info->tiling > VK_IMAGE_TILING_LINEAR)
        return false;

    const struct tp_format *format = tp_format_get(info->format);
    if ((info->type == VK_IMAGE_TYPE_3D && format->aspects != VK_IMAGE_ASPECT_COLOR_BIT) ||
        (info->type == VK_IMAGE_TYPE_1D && format->block_height > 1) ||
        (info->type != VK_IMAGE_TYPE_2D && format->ycbcr))
        return false;

    VkImageUsageFlags usage = tp_image_usage(info->usage, info->pNext);
    if (usage & VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM &&
        (format->ycbcr || !tp_image_kind_suits_tile_heap(info->type, info->tiling, info->flags)))
        return false;

    VkFormatFeatureFlags2 features = view_features(physical, info);
    for (size_t i = 0; i < TP_ARRAY_SIZE(usage_needs); i++) {
        if (usage & usage_needs[i].usage && !(features & usage_needs[i].any_of))
            return false;
    }
    return true;
}

static VkImageFormatProperties image_limits(const VkPhysicalDeviceImageFormatInfo2 *info)
{
    bool is_3d = info->type == VK_IMAGE_TYPE_3D;
    uint32_t size = is_3d ? TP_MAX_IMAGE_SIZE_3D : TP_MAX_IMAGE_SIZE;
    VkImageFormatProperties limits = {
        .maxExtent = {size, info->type == VK_IMAGE_TYPE_1D ? 1 : size, is_3d ? size : 1},
        .maxMipLevels = 1,
        .maxArrayLayers = 1,
        .sampleCounts = VK_SAMPLE_COUNT_1_BIT,
        .maxResourceSize = TP_MAX_RESOURCE_B,
    };
    if (tp_image_usage(info->usage, info->pNext) & VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM)
        return limits;

    if (!tp_format_get(info->format)->ycbcr)
        limits.maxMipLevels = (uint32_t)__builtin_ctz(size) + 1;
    limits.maxArrayLayers = is_3d ? 1 : TP_MAX_LAYERS;
    if (info->type == VK_IMAGE_TYPE_2D && info->tiling == VK_IMAGE_TILING_OPTIMAL &&
        !(info->flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT) &&
        tp_format_image_features(info->format) &
            (FEATURE(COLOR_ATTACHMENT) | FEATURE(DEPTH_STENCIL_ATTACHMENT)))
        limits.sampleCounts = TP_SAMPLE_COUNTS;
    return limits;
}

VkResult tp_GetPhysicalDeviceImageFormatProperties2(VkPhysicalDevice physical,
                                                    const VkPhysicalDeviceImageFormatInfo2 *info,
                                                    VkImageFormatProperties2 *properties)
{
    VkExternalImageFormatProperties *external =
        TP_FIND(properties, EXTERNAL_IMAGE_FORMAT_PROPERTIES);
    if (external)
        external->externalMemoryProperties = (VkExternalMemoryProperties){0};
    VkSamplerYcbcrConversionImageFormatProperties *ycbcr =
        TP_FIND(properties, SAMPLER_YCBCR_CONVERSION_IMAGE_FORMAT_PROPERTIES);
    if (ycbcr)
        ycbcr->combinedImageSamplerDescriptorCount = 1;

    if (!is_supported(physical, info)) {
        properties->imageFormatProperties = (VkImageFormatProperties){0};
        return VK_ERROR_FORMAT_NOT_SUPPORTED;
    }
    properties->imageFormatProperties = image_limits(info);
    return VK_SUCCESS;
}

VkResult tp_GetPhysicalDeviceImageFormatProperties(VkPhysicalDevice physical, VkFormat format,
                                                   VkImageType type, VkImageTiling tiling,
                                                   VkImageUsageFlags usage,
                                                   VkImageCreateFlags flags,
                                                   VkImageFormatProperties *properties)
{
    VkPhysicalDeviceImageFormatInfo2 info = {
        .format = format, .type = type, .tiling = tiling, .usage = usage, .flags = flags};
    VkImageFormatProperties2 newer = {.sType = VK_STRUCTURE_TYPE_IMAGE_FORMAT_PROPERTIES_2};
    VkResult result = tp_GetPhysicalDeviceImageFormatProperties2(physical, &info, &newer);
    *properties = newer.imageFormatProperties;
    return result;
}
