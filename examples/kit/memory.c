#include "kit_internal.h"

static bool is_tile_heap(const VkMemoryHeap *heap)
{
    return heap->flags & VK_MEMORY_HEAP_TILE_MEMORY_BIT_QCOM;
}

VkDeviceSize kit_tile_heap_size_B(const struct kit *kit)
{
    const VkPhysicalDeviceMemoryProperties *memory = &kit->properties.memory;
    for (uint32_t i = 0; i < memory->memoryHeapCount; i++) {
        if (is_tile_heap(&memory->memoryHeaps[i]))
            return memory->memoryHeaps[i].size;
    }
    return 0;
}

static uint32_t find_type(const struct kit *kit, uint32_t allowed, VkMemoryPropertyFlags flags,
                          bool tile_heap)
{
    const VkPhysicalDeviceMemoryProperties *memory = &kit->properties.memory;
    for (uint32_t i = 0; i < memory->memoryTypeCount; i++) {
        const VkMemoryType *type = &memory->memoryTypes[i];
        if ((allowed >> i & 1) && (type->propertyFlags & flags) == flags &&
            is_tile_heap(&memory->memoryHeaps[type->heapIndex]) == tile_heap)
            return i;
    }
    kit_fail("No memory type among 0x%x has flags 0x%x%s.", allowed, flags,
             tile_heap ? " in the tile heap" : "");
}

static VkDeviceMemory allocate(struct kit *kit, VkDeviceSize size_B, uint32_t type)
{
    /* Always addressable, so that any buffer can have a device address. */
    const VkMemoryAllocateFlagsInfo addressable = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
        .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT,
    };
    const VkMemoryAllocateInfo info = {
        .sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO,
        .pNext = kit->features.v12.bufferDeviceAddress ? &addressable : NULL,
        .allocationSize = size_B,
        .memoryTypeIndex = type,
    };
    VkDeviceMemory memory;
    KIT_CHECK(vkAllocateMemory(kit->device, &info, NULL, &memory));
    KIT_OWN(kit, DEVICE_MEMORY, memory);
    return memory;
}

VkDeviceMemory kit_tile_memory(struct kit *kit, VkDeviceSize size_B)
{
    KIT_REQUIRE(kit, tile_heap.tileMemoryHeap);
    return allocate(kit, size_B, find_type(kit, UINT32_MAX, 0, true));
}

VkDeviceMemory kit_place(struct kit *kit, const struct kit_placement *place,
                         const VkMemoryRequirements *requirements,
                         const VkTileMemoryRequirementsQCOM *tile_requirements,
                         VkMemoryPropertyFlags flags)
{
    if (place->memory)
        return place->memory;
    if (!place->tile_heap)
        return allocate(kit, place->offset_B + requirements->size,
                        find_type(kit, requirements->memoryTypeBits, flags, false));
    if (tile_requirements->size == 0)
        kit_fail("The resource cannot live in the tile heap.");
    return allocate(kit, place->offset_B + tile_requirements->size,
                    find_type(kit, requirements->memoryTypeBits, 0, true));
}
