#include "icd/resource/image_view.h"

#include "icd/resource/sampler.h"

static VkImageSubresourceRange resolve_range(const struct tp_image_layout *layout,
                                             const VkImageViewCreateInfo *info)
{
    VkImageSubresourceRange range = info->subresourceRange;
    if (range.levelCount == VK_REMAINING_MIP_LEVELS)
        range.levelCount = layout->level_count - range.baseMipLevel;

    /* The layers of a 2D view of a 3D image are its depth slices. */
    uint32_t layer_count = layout->layer_count;
    if (layout->type == VK_IMAGE_TYPE_3D && info->viewType != VK_IMAGE_VIEW_TYPE_3D)
        layer_count = tp_image_layout_level_extent(layout, range.baseMipLevel).depth;
    if (range.layerCount == VK_REMAINING_ARRAY_LAYERS)
        range.layerCount = layer_count - range.baseArrayLayer;
    return range;
}

static struct tp_view_descriptor describe_ycbcr(struct tp_image_view *view,
                                                struct tp_view_params params,
                                                const VkImageViewCreateInfo *info)
{
    const struct tp_ycbcr_format *format = tp_format_get(info->format)->ycbcr;
    for (uint32_t i = 0; i < format->part_count; i++) {
        const struct tp_image *plane =
            format->is_planar ? tp_image_plane(info->image, VK_IMAGE_ASPECT_PLANE_0_BIT << i)
                              : view->image;
        params.layout = &plane->layout;
        params.memory = plane->memory;
        params.format = format->parts[i];
        view->parts[i] = tp_describe_image_view(&params);
    }
    const VkSamplerYcbcrConversionInfo *named = TP_FIND(info, SAMPLER_YCBCR_CONVERSION_INFO);
    struct tp_ycbcr_conversion conversion = {.swizzle = info->components};
    if (named && named->conversion)
        conversion = tp_sampler_conversion_from(named->conversion)->conversion;
    return tp_describe_ycbcr_view(info->format, &conversion, view->parts);
}

VkResult tp_CreateImageView(VkDevice device, const VkImageViewCreateInfo *info,
                            const VkAllocationCallbacks *allocator, VkImageView *handle)
{
    const struct tp_format *format = tp_format_get(info->format);
    if (!format)
        return VK_ERROR_FORMAT_NOT_SUPPORTED;
    size_t parts_B =
        format->ycbcr ? format->ycbcr->part_count * sizeof(struct tp_view_descriptor) : 0;
    struct tp_image_view *view =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_IMAGE_VIEW, sizeof(*view) + parts_B);
    if (!view)
        return VK_ERROR_OUT_OF_HOST_MEMORY;

    const struct tp_image *image = tp_image_plane(info->image, info->subresourceRange.aspectMask);
    struct tp_view_params params = {
        .layout = &image->layout,
        .memory = image->memory,
        .type = info->viewType,
        .format = info->format,
        .swizzle = info->components,
        .range = resolve_range(&image->layout, info),
    };
    const VkImageViewSampleWeightCreateInfoQCOM *weights =
        TP_FIND(info, IMAGE_VIEW_SAMPLE_WEIGHT_CREATE_INFO_QCOM);
    if (weights) {
        params.filter_center = weights->filterCenter;
        params.filter_size = weights->filterSize;
        params.filter_phases = weights->numPhases;
    }
    view->image = image;
    view->format = info->format;
    view->first_level = params.range.baseMipLevel;
    view->first_layer = params.range.baseArrayLayer;
    view->descriptor =
        format->ycbcr ? describe_ycbcr(view, params, info) : tp_describe_image_view(&params);
    *handle = (VkImageView)view;
    return VK_SUCCESS;
}

void tp_DestroyImageView(VkDevice device, VkImageView view, const VkAllocationCallbacks *allocator)
{
    tp_object_destroy(view);
}

void tp_image_view_attach(VkImageView handle, struct tp_attachment *attachment)
{
    const struct tp_image_view *view = tp_image_view_from(handle);
    attachment->subresource = view->descriptor.subresource;
    attachment->shadow = view->descriptor.shadow;
    attachment->name = view->object.name ? view->object.name : view->image->object.name;
    attachment->image = view->image->memory;
    attachment->feeds_back = view->image->feeds_back;
    attachment->surface =
        tp_image_layout_surface(&view->image->layout, view->image->memory, attachment->aspect,
                                view->first_level, view->first_layer);
    attachment->surface.format = tp_format_of_aspect(view->format, attachment->aspect);

    /* An uncompressed view of a compressed image has a texel for each block. */
    attachment->surface.width = view->descriptor.width;
    attachment->surface.height = view->descriptor.height;
}
