#include "kit_internal.h"

static const VkImageUsageFlags transfer_usage =
    VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;

static VkImageCreateInfo describe(const struct kit_image_params *params, bool tile_heap)
{
    const VkFormat format = KIT_OR(params->format, VK_FORMAT_R8G8B8A8_UNORM);
    const VkImageUsageFlags attachment = kit_format_aspects(format) == VK_IMAGE_ASPECT_COLOR_BIT
                                             ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
                                             : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
    VkImageUsageFlags usage = KIT_OR(params->usage, attachment | VK_IMAGE_USAGE_SAMPLED_BIT);
    if (tile_heap)
        usage |= VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM;
    else if (!(usage & VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT))
        usage |= transfer_usage;

    return (VkImageCreateInfo){
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .flags = params->flags,
        .imageType = params->one_dimensional ? VK_IMAGE_TYPE_1D
                     : params->depth         ? VK_IMAGE_TYPE_3D
                                             : VK_IMAGE_TYPE_2D,
        .format = format,
        .extent = {params->width, KIT_OR(params->height, 1), KIT_OR(params->depth, 1)},
        .mipLevels = KIT_OR(params->levels, 1),
        .arrayLayers = KIT_OR(params->layers, 1),
        .samples = KIT_OR(params->samples, VK_SAMPLE_COUNT_1_BIT),
        .usage = usage,
    };
}

static VkImage create_unbound(struct kit *kit, const VkImageCreateInfo *info,
                              VkMemoryRequirements *requirements,
                              VkTileMemoryRequirementsQCOM *tile)
{
    const bool tile_heap = info->usage & VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM;
    if (tile_heap)
        KIT_REQUIRE(kit, tile_heap.tileMemoryHeap);
    VkImage image;
    KIT_CHECK(vkCreateImage(kit->device, info, NULL, &image));
    KIT_OWN(kit, IMAGE, image);

    *tile =
        (VkTileMemoryRequirementsQCOM){.sType = VK_STRUCTURE_TYPE_TILE_MEMORY_REQUIREMENTS_QCOM};
    VkMemoryRequirements2 answer = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2,
                                    .pNext = tile_heap ? tile : NULL};
    const VkImageMemoryRequirementsInfo2 query = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_REQUIREMENTS_INFO_2, .image = image};
    vkGetImageMemoryRequirements2(kit->device, &query, &answer);
    *requirements = answer.memoryRequirements;
    return image;
}

VkTileMemoryRequirementsQCOM kit_image_tile_requirements(struct kit *kit,
                                                         const struct kit_image_params *params)
{
    const VkImageCreateInfo info = describe(params, true);
    VkMemoryRequirements requirements;
    VkTileMemoryRequirementsQCOM tile;
    create_unbound(kit, &info, &requirements, &tile);
    return tile;
}

struct kit_image *kit_image(struct kit *kit, const struct kit_image_params *params)
{
    const struct kit_placement *place = &params->place;
    if (params->data && place->tile_heap)
        kit_fail("An image in the tile heap cannot start with data: it would not last.");

    const VkImageCreateInfo info = describe(params, place->tile_heap);
    VkMemoryRequirements requirements;
    VkTileMemoryRequirementsQCOM tile;
    struct kit_image *image = kit_alloc(kit, sizeof(*image));
    *image = (struct kit_image){
        .handle = create_unbound(kit, &info, &requirements, &tile),
        .format = info.format,
        .aspects = kit_format_aspects(info.format),
        .width = info.extent.width,
        .height = info.extent.height,
        .depth = info.extent.depth,
        .layers = info.arrayLayers,
        .levels = info.mipLevels,
        .samples = info.samples,
    };
    image->memory = kit_place(kit, place, &requirements, &tile, 0);
    KIT_CHECK(vkBindImageMemory(kit->device, image->handle, image->memory, place->offset_B));
    if (!params->one_dimensional &&
        (info.usage & ~(transfer_usage | VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM))) {
        image->view =
            kit_view(kit, image,
                     &(struct kit_view_params){.type = params->depth ? VK_IMAGE_VIEW_TYPE_3D : 0});
    }

    if (!place->tile_heap) {
        VkCommandBuffer cmd = kit_begin(kit);
        kit_cmd_discard_image(cmd, image);
        kit_run(kit, cmd);
    }
    if (params->data) {
        kit_write_image(kit, image, (struct kit_subresource){0}, params->data);
        kit_make_mipmaps(kit, image);
    }
    return image;
}

VkImageView kit_view(struct kit *kit, const struct kit_image *image,
                     const struct kit_view_params *params)
{
    const uint32_t layers = KIT_OR(params->layer_count, image->layers - params->layer);
    const VkImageViewType flat = layers > 1 ? VK_IMAGE_VIEW_TYPE_2D_ARRAY : VK_IMAGE_VIEW_TYPE_2D;
    const VkImageViewCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
        .pNext = params->next,
        .image = image->handle,
        .viewType = KIT_OR(params->type, image->depth > 1 ? VK_IMAGE_VIEW_TYPE_3D : flat),
        .format = KIT_OR(params->format, image->format),
        .components = params->swizzle,
        .subresourceRange =
            {
                .aspectMask = KIT_OR(params->aspects, image->aspects),
                .baseMipLevel = params->level,
                .levelCount = KIT_OR(params->level_count, image->levels - params->level),
                .baseArrayLayer = params->layer,
                .layerCount = layers,
            },
    };
    VkImageView view;
    KIT_CHECK(vkCreateImageView(kit->device, &info, NULL, &view));
    KIT_OWN(kit, IMAGE_VIEW, view);
    return view;
}

VkSampler kit_sampler(struct kit *kit, const struct kit_sampler_params *params)
{
    const VkSamplerCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
        .magFilter = params->filter,
        .minFilter = params->filter,
        .mipmapMode = params->mipmap,
        .addressModeU = params->address,
        .addressModeV = params->address,
        .addressModeW = params->address,
        .anisotropyEnable = params->anisotropy > 1.0f && kit->features.core.samplerAnisotropy,
        .maxAnisotropy = params->anisotropy,
        .compareEnable = params->compare != VK_COMPARE_OP_NEVER,
        .compareOp = params->compare,
        .maxLod = params->unnormalized ? 0.0f : VK_LOD_CLAMP_NONE,
        .borderColor = params->border,
        .unnormalizedCoordinates = params->unnormalized,
    };
    VkSampler sampler;
    KIT_CHECK(vkCreateSampler(kit->device, &info, NULL, &sampler));
    KIT_OWN(kit, SAMPLER, sampler);
    return sampler;
}
