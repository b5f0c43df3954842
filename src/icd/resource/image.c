#include "icd/resource/image.h"

#include "icd/present/swapchain.h"

#include <string.h>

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

static struct tp_memory_needs memory_needs(const VkImageCreateInfo *info, uint64_t size_B)
{
    return (struct tp_memory_needs){
        .size_B = size_B,
        .is_transient = info->usage & VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT,
        .suits_tile_heap =
            tp_image_usage(info->usage, info->pNext) & VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM &&
            tp_image_kind_suits_tile_heap(info->imageType, info->tiling, info->flags) &&
            !tp_format_get(info->format)->ycbcr && info->mipLevels == 1 && info->arrayLayers == 1 &&
            info->samples == VK_SAMPLE_COUNT_1_BIT,
    };
}

static bool lay_out_plane(const VkImageCreateInfo *info, uint32_t index,
                          struct tp_image_layout *layout)
{
    *layout = (struct tp_image_layout){
        .format = info->format,
        .type = info->imageType,
        .extent = info->extent,
        .level_count = info->mipLevels,
        .layer_count = info->arrayLayers,
        .sample_count = info->samples,
    };
    const struct tp_format *format = tp_format_get(info->format);
    if (tp_format_is_planar(format))
        layout->format = format->ycbcr->parts[index];
    if (index) {
        layout->extent.width =
            (uint32_t)tp_div_round_up(info->extent.width, 1u << format->ycbcr->chroma_shifts[0]);
        layout->extent.height =
            (uint32_t)tp_div_round_up(info->extent.height, 1u << format->ycbcr->chroma_shifts[1]);
    }
    return tp_image_layout_init(layout);
}

/* Returns the number of planes, or zero for an image that the device cannot hold. */
static uint32_t lay_out(const VkImageCreateInfo *info, struct tp_image planes[TP_MAX_YCBCR_PARTS])
{
    const struct tp_format *format = tp_format_get(info->format);
    if (!format)
        return 0;
    uint32_t count = tp_format_is_planar(format) ? format->ycbcr->part_count : 1;
    bool is_disjoint = count > 1 && info->flags & VK_IMAGE_CREATE_DISJOINT_BIT;
    uint64_t end_B = 0;
    for (uint32_t i = 0; i < count; i++) {
        struct tp_image *plane = &planes[i];
        *plane = (struct tp_image){
            .offset_B = is_disjoint ? 0 : end_B,
            .plane_count = count,
            .is_disjoint = is_disjoint,
            .feeds_back = tp_image_usage(info->usage, info->pNext) &
                          VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT,
        };
        if (!lay_out_plane(info, i, &plane->layout))
            return 0;
        end_B = plane->offset_B + plane->layout.size_B;
        planes[is_disjoint ? i : 0].needs = memory_needs(info, end_B);
    }
    return end_B <= TP_MAX_RESOURCE_B ? count : 0;
}

VkResult tp_CreateImage(VkDevice device, const VkImageCreateInfo *info,
                        const VkAllocationCallbacks *allocator, VkImage *handle)
{
    struct tp_image planes[TP_MAX_YCBCR_PARTS];
    uint32_t count = lay_out(info, planes);
    if (!count)
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    struct tp_image *image =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_IMAGE, count * sizeof(*image));
    if (!image)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    planes[0].object = image->object;
    memcpy(image, planes, count * sizeof(*image));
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
    struct tp_memory_needs needs = {.size_B = UINT64_MAX / 2};
    struct tp_image planes[TP_MAX_YCBCR_PARTS];
    if (lay_out(info->pCreateInfo, planes))
        needs = tp_image_plane((VkImage)planes, planes->is_disjoint ? info->planeAspect : 0)->needs;
    tp_memory_requirements(device, needs, requirements);
}

void tp_GetImageMemoryRequirements2(VkDevice device, const VkImageMemoryRequirementsInfo2 *info,
                                    VkMemoryRequirements2 *requirements)
{
    const VkImagePlaneMemoryRequirementsInfo *plane =
        TP_FIND(info, IMAGE_PLANE_MEMORY_REQUIREMENTS_INFO);
    VkImageAspectFlags aspect =
        plane && tp_image_from(info->image)->is_disjoint ? plane->planeAspect : 0;
    tp_memory_requirements(device, tp_image_plane(info->image, aspect)->needs, requirements);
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

static void bind_memory(VkDevice device, const VkBindImageMemoryInfo *info)
{
    const VkBindImagePlaneMemoryInfo *plane = TP_FIND(info, BIND_IMAGE_PLANE_MEMORY_INFO);
    bool is_disjoint = tp_image_from(info->image)->is_disjoint;
    struct tp_image *first =
        tp_image_plane(info->image, plane && is_disjoint ? plane->planeAspect : 0);
    first->memory =
        tp_memory_bind(device, memory_to_bind(info), info->memoryOffset, first->needs.size_B);
    for (uint32_t i = 1; first->memory && !is_disjoint && i < first->plane_count; i++)
        first[i].memory = first->memory + first[i].offset_B;
}

VkResult tp_BindImageMemory2(VkDevice device, uint32_t count, const VkBindImageMemoryInfo *infos)
{
    for (uint32_t i = 0; i < count; i++)
        bind_memory(device, &infos[i]);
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
    const struct tp_image *plane = tp_image_plane(handle, subresource->aspectMask);
    const struct tp_image_layout *layout = &plane->layout;
    const struct tp_level_layout *level =
        &tp_image_layout_plane(layout, subresource->aspectMask)->levels[subresource->mipLevel];
    uint32_t depth = tp_image_layout_level_extent(layout, subresource->mipLevel).depth;
    uint64_t layer_B = (uint64_t)level->slice_B * layout->sample_count * depth;
    *result = (VkSubresourceLayout){
        .offset = plane->offset_B + level->offset_B + subresource->arrayLayer * layer_B,
        .size = layer_B,
        .rowPitch = level->row_B,
        .arrayPitch = layer_B,
        .depthPitch = level->slice_B,
    };
}
