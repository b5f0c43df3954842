#include "icd/resource/image.h"

#include "icd/present/swapchain.h"

VkImageUsageFlags tp_image_usage(VkImageUsageFlags usage, const void *chain)
{
    const VkImageStencilUsageCreateInfo *stencil =
        tp_chain_find(chain, VK_STRUCTURE_TYPE_IMAGE_STENCIL_USAGE_CREATE_INFO);
    return stencil ? usage | stencil->stencilUsage : usage;
}

bool tp_image_kind_suits_tile_heap(VkImageType type, VkImageTiling tiling, VkImageCreateFlags flags)
{
    return type == VK_IMAGE_TYPE_2D && tiling == VK_IMAGE_TILING_OPTIMAL &&
           !(flags & ~(VkImageCreateFlags)VK_IMAGE_CREATE_ALIAS_BIT);
}

/* False for an image that the device cannot hold. */
static bool lay_out(const VkImageCreateInfo *info, struct tp_image_layout *layout)
{
    *layout = (struct tp_image_layout){
        .format = info->format,
        .type = info->imageType,
        .extent = info->extent,
        .level_count = info->mipLevels,
        .layer_count = info->arrayLayers,
        .sample_count = info->samples,
    };
    return tp_format_get(info->format) && info->mipLevels <= TP_MAX_IMAGE_LEVELS &&
           tp_image_layout_init(layout);
}

static struct tp_memory_needs memory_needs(const VkImageCreateInfo *info, uint64_t size_B)
{
    return (struct tp_memory_needs){
        .size_B = size_B,
        .is_transient = info->usage & VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT,
        .suits_tile_heap =
            tp_image_usage(info->usage, info->pNext) & VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM &&
            tp_image_kind_suits_tile_heap(info->imageType, info->tiling, info->flags) &&
            info->mipLevels == 1 && info->arrayLayers == 1 &&
            info->samples == VK_SAMPLE_COUNT_1_BIT,
    };
}

VkResult tp_CreateImage(VkDevice device, const VkImageCreateInfo *info,
                        const VkAllocationCallbacks *allocator, VkImage *handle)
{
    struct tp_image_layout layout;
    if (!lay_out(info, &layout))
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    struct tp_image *image =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_IMAGE, sizeof(*image));
    if (!image)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    image->layout = layout;
    image->needs = memory_needs(info, layout.size_B);
    *handle = (VkImage)image;
    return VK_SUCCESS;
}

void tp_DestroyImage(VkDevice device, VkImage image, const VkAllocationCallbacks *allocator)
{
    tp_object_destroy(image);
}

void tp_GetDeviceImageMemoryRequirements(VkDevice device,
                                         const VkDeviceImageMemoryRequirements *info,
                                         VkMemoryRequirements2 *requirements)
{
    /* This command cannot fail, so an image that is too large needs more than any heap has. */
    struct tp_image_layout layout;
    uint64_t size_B = lay_out(info->pCreateInfo, &layout) ? layout.size_B : UINT64_MAX / 2;
    tp_memory_requirements(device, memory_needs(info->pCreateInfo, size_B), requirements);
}

void tp_GetImageMemoryRequirements2(VkDevice device, const VkImageMemoryRequirementsInfo2 *info,
                                    VkMemoryRequirements2 *requirements)
{
    tp_memory_requirements(device, tp_image_from(info->image)->needs, requirements);
}

void tp_GetImageMemoryRequirements(VkDevice device, VkImage image,
                                   VkMemoryRequirements *requirements)
{
    VkMemoryRequirements2 newer = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    tp_GetImageMemoryRequirements2(device, &(VkImageMemoryRequirementsInfo2){.image = image},
                                   &newer);
    *requirements = newer.memoryRequirements;
}

static VkDeviceMemory memory_to_bind(const VkBindImageMemoryInfo *info)
{
    const VkBindImageMemorySwapchainInfoKHR *alias =
        TP_FIND(info, BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR);
    return alias && alias->swapchain
               ? tp_swapchain_from(alias->swapchain)->images[alias->imageIndex].memory
               : info->memory;
}

VkResult tp_BindImageMemory2(VkDevice device, uint32_t count, const VkBindImageMemoryInfo *infos)
{
    for (uint32_t i = 0; i < count; i++) {
        struct tp_image *image = tp_image_from(infos[i].image);
        image->memory = tp_memory_bind(device, memory_to_bind(&infos[i]), infos[i].memoryOffset,
                                       image->layout.size_B);
    }
    return VK_SUCCESS;
}

VkResult tp_BindImageMemory(VkDevice device, VkImage image, VkDeviceMemory memory,
                            VkDeviceSize offset_B)
{
    VkBindImageMemoryInfo info = {.image = image, .memory = memory, .memoryOffset = offset_B};
    return tp_BindImageMemory2(device, 1, &info);
}

void tp_GetImageSubresourceLayout(VkDevice device, VkImage handle,
                                  const VkImageSubresource *subresource,
                                  VkSubresourceLayout *result)
{
    const struct tp_image_layout *layout = &tp_image_from(handle)->layout;
    const struct tp_level_layout *level =
        &tp_image_layout_plane(layout, subresource->aspectMask)->levels[subresource->mipLevel];
    uint32_t depth = tp_image_layout_level_extent(layout, subresource->mipLevel).depth;
    uint64_t layer_B = (uint64_t)level->slice_B * layout->sample_count * depth;
    *result = (VkSubresourceLayout){
        .offset = level->offset_B + subresource->arrayLayer * layer_B,
        .size = layer_B,
        .rowPitch = level->row_B,
        .arrayPitch = layer_B,
        .depthPitch = level->slice_B,
    };
}
