#include "icd/resource/buffer.h"

#include "icd/resource/memory.h"

struct tp_buffer_descriptor tp_buffer_range(VkBuffer handle, uint64_t offset_B, uint64_t size_B)
{
    const struct tp_buffer *buffer = tp_buffer_from(handle);
    if (!buffer || !buffer->address || offset_B > buffer->size_B)
        return (struct tp_buffer_descriptor){0};
    return (struct tp_buffer_descriptor){buffer->address + offset_B,
                                         TP_MIN(size_B, buffer->size_B - offset_B)};
}

VkResult tp_CreateBuffer(VkDevice device, const VkBufferCreateInfo *info,
                         const VkAllocationCallbacks *allocator, VkBuffer *handle)
{
    if (info->size > TP_MAX_RESOURCE_B)
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    struct tp_buffer *buffer =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_BUFFER, sizeof(*buffer));
    if (!buffer)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    buffer->size_B = info->size;
    buffer->usage = info->usage;
    *handle = (VkBuffer)buffer;
    return VK_SUCCESS;
}

void tp_DestroyBuffer(VkDevice device, VkBuffer buffer, const VkAllocationCallbacks *allocator)
{
    tp_object_destroy(buffer);
}

static struct tp_memory_needs memory_needs(uint64_t size_B, VkBufferUsageFlags usage)
{
    return (struct tp_memory_needs){
        .size_B = size_B,
        .suits_tile_heap = usage & VK_BUFFER_USAGE_TILE_MEMORY_BIT_QCOM,
    };
}

void tp_GetDeviceBufferMemoryRequirements(VkDevice device,
                                          const VkDeviceBufferMemoryRequirements *info,
                                          VkMemoryRequirements2 *requirements)
{
    tp_memory_requirements(device, memory_needs(info->pCreateInfo->size, info->pCreateInfo->usage),
                           requirements);
}

void tp_GetBufferMemoryRequirements2(VkDevice device, const VkBufferMemoryRequirementsInfo2 *info,
                                     VkMemoryRequirements2 *requirements)
{
    const struct tp_buffer *buffer = tp_buffer_from(info->buffer);
    tp_memory_requirements(device, memory_needs(buffer->size_B, buffer->usage), requirements);
}

void tp_GetBufferMemoryRequirements(VkDevice device, VkBuffer buffer,
                                    VkMemoryRequirements *requirements)
{
    VkMemoryRequirements2 newer = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2};
    tp_GetBufferMemoryRequirements2(device, &(VkBufferMemoryRequirementsInfo2){.buffer = buffer},
                                    &newer);
    *requirements = newer.memoryRequirements;
}

VkResult tp_BindBufferMemory2(VkDevice device, uint32_t count, const VkBindBufferMemoryInfo *infos)
{
    for (const VkBindBufferMemoryInfo *info = infos; info < infos + count; info++) {
        struct tp_buffer *buffer = tp_buffer_from(info->buffer);
        buffer->address = tp_memory_bind(device, info->memory, info->memoryOffset, buffer->size_B);
    }
    return VK_SUCCESS;
}

VkResult tp_BindBufferMemory(VkDevice device, VkBuffer buffer, VkDeviceMemory memory,
                             VkDeviceSize offset_B)
{
    VkBindBufferMemoryInfo info = {.buffer = buffer, .memory = memory, .memoryOffset = offset_B};
    return tp_BindBufferMemory2(device, 1, &info);
}

VkDeviceAddress tp_GetBufferDeviceAddress(VkDevice device, const VkBufferDeviceAddressInfo *info)
{
    return (uintptr_t)tp_buffer_from(info->buffer)->address;
}

VkResult tp_CreateBufferView(VkDevice device, const VkBufferViewCreateInfo *info,
                             const VkAllocationCallbacks *allocator, VkBufferView *handle)
{
    struct tp_buffer_view *view =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_BUFFER_VIEW, sizeof(*view));
    if (!view)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    struct tp_buffer_descriptor range = tp_buffer_range(info->buffer, info->offset, info->range);
    if (tp_format_get(info->format))
        view->descriptor = tp_describe_texel_buffer(range.address, range.size_B, info->format);
    *handle = (VkBufferView)view;
    return VK_SUCCESS;
}

void tp_DestroyBufferView(VkDevice device, VkBufferView view,
                          const VkAllocationCallbacks *allocator)
{
    tp_object_destroy(view);
}
