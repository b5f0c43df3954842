/* Resources in the tile heap, and the shadows of images. */
#include "icd/check/rules.h"
#include "icd/resource/buffer.h"
#include "icd/resource/image_view.h"

#include <inttypes.h>

static VkResult checked_AllocateMemory(VkDevice device, const VkMemoryAllocateInfo *info,
                                       const VkAllocationCallbacks *allocator,
                                       VkDeviceMemory *handle)
{
    struct tp_call call = tp_call_on_device(device, "vkAllocateMemory");
    tp_report_if(&call, info->memoryTypeIndex == TP_MEMORY_TILE && !call.check->has_tile_heap,
                 TP_NEEDS_FEATURE("-tileMemoryHeap-10976", "tileMemoryHeap"),
                 "the device was not created for memory in the tile heap");
    return tp_AllocateMemory(device, info, allocator, handle);
}

static void check_tile_buffer(const struct tp_call *call, const VkBufferCreateInfo *info,
                              VkBufferUsageFlags usage)
{
    const VkBufferUsageFlags allowed =
        VK_BUFFER_USAGE_TILE_MEMORY_BIT_QCOM | VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT |
        VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT |
        VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_SRC_BIT |
        VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
    const VkBufferCreateFlags forbidden =
        VK_BUFFER_CREATE_SPARSE_BINDING_BIT | VK_BUFFER_CREATE_SPARSE_RESIDENCY_BIT |
        VK_BUFFER_CREATE_SPARSE_ALIASED_BIT | VK_BUFFER_CREATE_PROTECTED_BIT |
        VK_BUFFER_CREATE_DEVICE_ADDRESS_CAPTURE_REPLAY_BIT;
    tp_report_if(call, !call->check->has_tile_heap,
                 TP_NEEDS_FEATURE("VkBufferCreateInfo-tileMemoryHeap-10762", "tileMemoryHeap"),
                 "the device was not created for buffers in the tile heap");
    tp_report_if(call, info->flags & forbidden,
                 TP_INVALID("VkBufferCreateInfo-usage-10763", "leave those flags out"),
                 "a tile memory buffer is sparse, protected, or for capture and replay");
    tp_report_if(call, usage & ~allowed,
                 TP_INVALID("VkBufferCreateInfo-usage-10764",
                            "keep to uniform, storage, texel, device address and transfer usage"),
                 "a tile memory buffer has the usage 0x%x", usage & ~allowed);
}

static VkResult checked_CreateBuffer(VkDevice device, const VkBufferCreateInfo *info,
                                     const VkAllocationCallbacks *allocator, VkBuffer *handle)
{
    struct tp_call call = tp_call_on_device(device, "vkCreateBuffer");
    VkResult result = tp_CreateBuffer(device, info, allocator, handle);
    VkBufferUsageFlags usage = result == VK_SUCCESS ? tp_buffer_from(*handle)->usage : 0;
    if (usage & VK_BUFFER_USAGE_TILE_MEMORY_BIT_QCOM)
        check_tile_buffer(&call, info, usage);
    return result;
}

/* Only a render pass makes an ordinary image undefined. The host, another process or an alias could
 * write it unseen. */
static bool is_tracked(const VkImageCreateInfo *info, VkImageUsageFlags usage)
{
    const VkImageUsageFlags attachment = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                                         VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT |
                                         VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
    const struct tp_format *format = tp_format_get(info->format);
    return usage & attachment && info->tiling == VK_IMAGE_TILING_OPTIMAL && !format->compression &&
           !format->ycbcr && !(info->flags & VK_IMAGE_CREATE_ALIAS_BIT) &&
           !TP_FIND(info, EXTERNAL_MEMORY_IMAGE_CREATE_INFO) &&
           !TP_FIND(info, IMAGE_SWAPCHAIN_CREATE_INFO_KHR);
}

static VkResult checked_CreateImage(VkDevice device, const VkImageCreateInfo *info,
                                    const VkAllocationCallbacks *allocator, VkImage *handle)
{
    struct tp_call call = tp_call_on_device(device, "vkCreateImage");
    tp_report_if(&call,
                 info->usage & VK_IMAGE_USAGE_TILE_MEMORY_BIT_QCOM && !call.check->has_tile_heap,
                 TP_NEEDS_FEATURE("VkImageCreateInfo-tileMemoryHeap-10766", "tileMemoryHeap"),
                 "the device was not created for images in the tile heap");
    VkResult result = tp_CreateImage(device, info, allocator, handle);
    if (result == VK_SUCCESS) {
        struct tp_image *image = tp_image_from(*handle);
        image->usage = tp_image_usage(info->usage, info->pNext);
        image->layout.shadow = tp_shadow_create(&image->layout, is_tracked(info, image->usage));
    }
    return result;
}

static void checked_DestroyImage(VkDevice device, VkImage image,
                                 const VkAllocationCallbacks *allocator)
{
    if (image)
        tp_shadow_destroy(tp_image_from(image)->layout.shadow);
    tp_DestroyImage(device, image, allocator);
}

static VkResult checked_SetDebugUtilsObjectNameEXT(VkDevice device,
                                                   const VkDebugUtilsObjectNameInfoEXT *info)
{
    const void *object = tp_object_from_integer(info->objectHandle);
    if (object && info->objectType == VK_OBJECT_TYPE_IMAGE)
        tp_shadow_set_name(((const struct tp_image *)object)->layout.shadow, info->pObjectName);
    /* A descriptor tells only its image, so a view lends its name to one that has none. */
    const struct tp_image_view *view =
        info->objectType == VK_OBJECT_TYPE_IMAGE_VIEW ? object : NULL;
    if (view && !view->image->object.name)
        tp_shadow_set_name(view->image->layout.shadow, info->pObjectName);
    return tp_SetDebugUtilsObjectNameEXT(device, info);
}

struct binding {
    const struct tp_memory *memory;
    uint64_t offset_B;
    const char *alignment_vuid, *size_vuid;
};

static void check_binding(const struct tp_call *call, struct binding binding, uint64_t size_B,
                          bool suits_heap)
{
    if (!binding.memory || binding.memory->type != TP_MEMORY_TILE)
        return;
    uint64_t end_B = binding.offset_B + tp_round_up(size_B, TP_RESOURCE_ALIGNMENT_B);
    tp_report_if(
        call, !suits_heap,
        TP_INVALID(
            NULL,
            "give it tile memory usage, and see that VkTileMemoryRequirementsQCOM gives it a size"),
        "a resource that cannot live in the tile heap is bound there");
    tp_report_if(
        call, binding.offset_B % TP_RESOURCE_ALIGNMENT_B,
        TP_INVALID(binding.alignment_vuid, "align it as VkTileMemoryRequirementsQCOM says"),
        "a resource is bound at offset %" PRIu64 " of tile memory", binding.offset_B);
    tp_report_if(
        call, end_B > binding.memory->size_B,
        TP_INVALID(binding.size_vuid, "allocate the size that VkTileMemoryRequirementsQCOM gives"),
        "a resource ends at byte %" PRIu64 " of %" PRIu64 " bytes of tile memory", end_B,
        binding.memory->size_B);
}

static void check_buffer_binding(VkDevice device, const char *function, VkBuffer handle,
                                 struct binding binding)
{
    struct tp_call call = tp_call_on_device(device, function);
    const struct tp_buffer *buffer = tp_buffer_from(handle);
    check_binding(&call, binding, buffer->size_B,
                  buffer->usage & VK_BUFFER_USAGE_TILE_MEMORY_BIT_QCOM);
}

static void check_image_binding(VkDevice device, const char *function, VkImage handle,
                                struct binding binding)
{
    struct tp_call call = tp_call_on_device(device, function);
    const struct tp_memory_needs *needs = &tp_image_from(handle)->needs;
    check_binding(&call, binding, needs->size_B, needs->suits_tile_heap);
}

static VkResult checked_BindBufferMemory(VkDevice device, VkBuffer buffer, VkDeviceMemory memory,
                                         VkDeviceSize offset_B)
{
    check_buffer_binding(
        device, "vkBindBufferMemory", buffer,
        (struct binding){tp_memory_from(memory), offset_B, "-memory-10740", "-memory-10742"});
    return tp_BindBufferMemory(device, buffer, memory, offset_B);
}

static VkResult checked_BindBufferMemory2(VkDevice device, uint32_t count,
                                          const VkBindBufferMemoryInfo *infos)
{
    for (const VkBindBufferMemoryInfo *info = infos; info < infos + count; info++)
        check_buffer_binding(device, "vkBindBufferMemory2", info->buffer,
                             (struct binding){tp_memory_from(info->memory), info->memoryOffset,
                                              "VkBindBufferMemoryInfo-memory-10740",
                                              "VkBindBufferMemoryInfo-memory-10742"});
    return tp_BindBufferMemory2(device, count, infos);
}

static VkResult checked_BindImageMemory(VkDevice device, VkImage image, VkDeviceMemory memory,
                                        VkDeviceSize offset_B)
{
    check_image_binding(
        device, "vkBindImageMemory", image,
        (struct binding){tp_memory_from(memory), offset_B, "-memory-10736", "-memory-10738"});
    return tp_BindImageMemory(device, image, memory, offset_B);
}

static VkResult checked_BindImageMemory2(VkDevice device, uint32_t count,
                                         const VkBindImageMemoryInfo *infos)
{
    for (const VkBindImageMemoryInfo *info = infos; info < infos + count; info++) {
        /* With a swapchain, the memory handle may be anything. */
        const VkBindImageMemorySwapchainInfoKHR *shared =
            TP_FIND(info, BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR);
        if (!shared || !shared->swapchain)
            check_image_binding(device, "vkBindImageMemory2", info->image,
                                (struct binding){tp_memory_from(info->memory), info->memoryOffset,
                                                 "VkBindImageMemoryInfo-pNext-12329",
                                                 "VkBindImageMemoryInfo-pNext-12330"});
    }
    return tp_BindImageMemory2(device, count, infos);
}

const struct tp_wrapper tp_resource_wrappers[] = {
    TP_WRAP(AllocateMemory),
    TP_WRAP(CreateBuffer),
    TP_WRAP(CreateImage),
    TP_WRAP(DestroyImage),
    TP_WRAP(SetDebugUtilsObjectNameEXT),
    TP_WRAP(BindBufferMemory),
    TP_WRAP(BindBufferMemory2),
    TP_WRAP(BindImageMemory),
    TP_WRAP(BindImageMemory2),
    {0},
};
