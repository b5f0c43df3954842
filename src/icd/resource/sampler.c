#include "icd/resource/sampler.h"

static VkClearColorValue border_value(const VkSamplerCreateInfo *info)
{
    const VkSamplerCustomBorderColorCreateInfoEXT *custom =
        TP_FIND(info, SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT);
    switch (info->borderColor) {
    case VK_BORDER_COLOR_FLOAT_CUSTOM_EXT:
    case VK_BORDER_COLOR_INT_CUSTOM_EXT:
        return custom ? custom->customBorderColor : (VkClearColorValue){0};
    case VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK:
        return (VkClearColorValue){.float32 = {0, 0, 0, 1}};
    case VK_BORDER_COLOR_INT_OPAQUE_BLACK:
        return (VkClearColorValue){.uint32 = {0, 0, 0, 1}};
    case VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE:
        return (VkClearColorValue){.float32 = {1, 1, 1, 1}};
    case VK_BORDER_COLOR_INT_OPAQUE_WHITE:
        return (VkClearColorValue){.uint32 = {1, 1, 1, 1}};
    default:
        return (VkClearColorValue){.uint32 = {0, 0, 0, 0}};
    }
}

VkResult tp_CreateSampler(VkDevice device, const VkSamplerCreateInfo *info,
                          const VkAllocationCallbacks *allocator, VkSampler *handle)
{
    struct tp_sampler *sampler =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_SAMPLER, sizeof(*sampler));
    if (!sampler)
        return VK_ERROR_OUT_OF_HOST_MEMORY;

    const VkSamplerReductionModeCreateInfo *reduction =
        TP_FIND(info, SAMPLER_REDUCTION_MODE_CREATE_INFO);
    sampler->descriptor = tp_describe_sampler(&(struct tp_sampler_params){
        .mag_filter = info->magFilter,
        .min_filter = info->minFilter,
        .mipmap_mode = info->mipmapMode,
        .address_modes = {info->addressModeU, info->addressModeV, info->addressModeW},
        .reduction =
            reduction ? reduction->reductionMode : VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE,
        .compare = info->compareEnable,
        .unnormalized = info->unnormalizedCoordinates,
        .compare_op = info->compareEnable ? info->compareOp : VK_COMPARE_OP_NEVER,
        .lod_bias = info->mipLodBias,
        .min_lod = info->minLod,
        .max_lod = info->maxLod,
        .max_anisotropy = info->anisotropyEnable ? info->maxAnisotropy : 1,
        .border = border_value(info),
        .flags = info->flags,
    });
    *handle = (VkSampler)sampler;
    return VK_SUCCESS;
}

void tp_DestroySampler(VkDevice device, VkSampler sampler, const VkAllocationCallbacks *allocator)
{
    tp_object_destroy(sampler);
}

VkResult tp_CreateSamplerYcbcrConversion(VkDevice device,
                                         const VkSamplerYcbcrConversionCreateInfo *info,
                                         const VkAllocationCallbacks *allocator,
                                         VkSamplerYcbcrConversion *handle)
{
    struct tp_sampler_conversion *object = tp_object_create(
        device, allocator, VK_OBJECT_TYPE_SAMPLER_YCBCR_CONVERSION, sizeof(*object));
    if (!object)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    object->conversion = (struct tp_ycbcr_conversion){
        .model = info->ycbcrModel,
        .range = info->ycbcrRange,
        .swizzle = info->components,
        .chroma_offsets = {info->xChromaOffset, info->yChromaOffset},
        .chroma_filter = info->chromaFilter,
    };
    *handle = (VkSamplerYcbcrConversion)object;
    return VK_SUCCESS;
}

void tp_DestroySamplerYcbcrConversion(VkDevice device, VkSamplerYcbcrConversion conversion,
                                      const VkAllocationCallbacks *allocator)
{
    tp_object_destroy(conversion);
}
