#include "kit_internal.h"

#include <string.h>

static const VkBufferUsageFlags every_usage =
    VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT |
    VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT |
    VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
    VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT |
    VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;

static VkBuffer create_unbound(struct kit *kit, const struct kit_buffer_params *params,
                               bool tile_heap, VkMemoryRequirements *requirements,
                               VkTileMemoryRequirementsQCOM *tile)
{
    VkBufferCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
        .size = params->size_B,
        .usage = KIT_OR(params->usage, every_usage),
    };
    if (tile_heap) {
        KIT_REQUIRE(kit, tile_heap.tileMemoryHeap);
        info.usage = KIT_OR(params->usage, VK_BUFFER_USAGE_STORAGE_BUFFER_BIT) |
                     VK_BUFFER_USAGE_TILE_MEMORY_BIT_QCOM;
    }
    VkBuffer buffer;
    KIT_CHECK(vkCreateBuffer(kit->device, &info, NULL, &buffer));
    KIT_OWN(kit, BUFFER, buffer);

    *tile =
        (VkTileMemoryRequirementsQCOM){.sType = VK_STRUCTURE_TYPE_TILE_MEMORY_REQUIREMENTS_QCOM};
    VkMemoryRequirements2 answer = {.sType = VK_STRUCTURE_TYPE_MEMORY_REQUIREMENTS_2,
                                    .pNext = tile_heap ? tile : NULL};
    const VkBufferMemoryRequirementsInfo2 query = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_MEMORY_REQUIREMENTS_INFO_2, .buffer = buffer};
    vkGetBufferMemoryRequirements2(kit->device, &query, &answer);
    *requirements = answer.memoryRequirements;
    return buffer;
}

VkTileMemoryRequirementsQCOM kit_buffer_tile_requirements(struct kit *kit,
                                                          const struct kit_buffer_params *params)
{
    VkMemoryRequirements requirements;
    VkTileMemoryRequirementsQCOM tile;
    create_unbound(kit, params, true, &requirements, &tile);
    return tile;
}

struct kit_buffer *kit_buffer(struct kit *kit, const struct kit_buffer_params *params)
{
    const struct kit_placement *place = &params->place;
    const bool mapped = !place->tile_heap && !place->memory;
    if (params->data && !mapped)
        kit_fail("A buffer that is not mapped cannot start with data.");

    VkMemoryRequirements requirements;
    VkTileMemoryRequirementsQCOM tile;
    struct kit_buffer *buffer = kit_alloc(kit, sizeof(*buffer));
    buffer->size_B = params->size_B;
    buffer->handle = create_unbound(kit, params, place->tile_heap, &requirements, &tile);
    buffer->memory =
        kit_place(kit, place, &requirements, &tile,
                  VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    KIT_CHECK(vkBindBufferMemory(kit->device, buffer->handle, buffer->memory, place->offset_B));
    if (!mapped)
        return buffer;

    KIT_CHECK(
        vkMapMemory(kit->device, buffer->memory, place->offset_B, VK_WHOLE_SIZE, 0, &buffer->data));
    if (params->data)
        memcpy(buffer->data, params->data, params->size_B);
    else
        memset(buffer->data, 0, params->size_B);
    return buffer;
}

struct kit_buffer *kit_buffer_with(struct kit *kit, const void *data, VkDeviceSize size_B)
{
    return kit_buffer(kit, &(struct kit_buffer_params){.size_B = size_B, .data = data});
}

VkDeviceAddress kit_buffer_address(const struct kit *kit, const struct kit_buffer *buffer)
{
    const VkBufferDeviceAddressInfo query = {.sType = VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO,
                                             .buffer = buffer->handle};
    return vkGetBufferDeviceAddress(kit->device, &query);
}

VkBufferView kit_buffer_view(struct kit *kit, const struct kit_buffer *buffer, VkFormat format)
{
    const VkBufferViewCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO,
        .buffer = buffer->handle,
        .format = format,
        .range = VK_WHOLE_SIZE,
    };
    VkBufferView view;
    KIT_CHECK(vkCreateBufferView(kit->device, &info, NULL, &view));
    KIT_OWN(kit, BUFFER_VIEW, view);
    return view;
}
