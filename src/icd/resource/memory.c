#include "icd/resource/memory.h"

#include "icd/device.h"
#include "icd/instance.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    SMALLEST_MAPPING_B = 128 << 10,
    HUGE_PAGE_B = 2 << 20,
};

static uint64_t heap_size_B(VkDevice device, uint32_t type)
{
    const VkPhysicalDeviceMemoryProperties *memory =
        &tp_device_from(device)->instance->physical_device.memory;
    return type < memory->memoryTypeCount
               ? memory->memoryHeaps[memory->memoryTypes[type].heapIndex].size
               : 0;
}

static _Atomic uint64_t *heap_usage_B(VkDevice device, const struct tp_memory *memory)
{
    struct tp_physical_device *physical = &tp_device_from(device)->instance->physical_device;
    return &physical->allocated_B[physical->memory.memoryTypes[memory->type].heapIndex];
}

static size_t padded_size_B(const struct tp_memory *memory)
{
    return tp_round_up(memory->size_B + TP_MEMORY_PADDING_B, TP_RESOURCE_ALIGNMENT_B);
}

/* A mapping's pages exist only once they are touched, which is all that lazy memory needs. */
static bool is_mapping(const struct tp_memory *memory)
{
    return memory->type == TP_MEMORY_LAZY || memory->size_B >= SMALLEST_MAPPING_B;
}

static uint8_t *allocate_storage(const struct tp_memory *memory)
{
    size_t size_B = padded_size_B(memory);
    if (!is_mapping(memory)) {
        /* Zeros, like a mapping's, so that what is never written is the same in every run. */
        void *block = aligned_alloc(TP_RESOURCE_ALIGNMENT_B, size_B);
        return block ? memset(block, 0, size_B) : NULL;
    }

    void *address = mmap(NULL, size_B, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (address == MAP_FAILED)
        return NULL;
    /* Tiles and textures are walked across many rows at once, which small pages make slow. */
    if (memory->type != TP_MEMORY_LAZY && size_B >= HUGE_PAGE_B)
        madvise(address, size_B, MADV_HUGEPAGE);
    return address;
}

VkResult tp_AllocateMemory(VkDevice device, const VkMemoryAllocateInfo *info,
                           const VkAllocationCallbacks *allocator, VkDeviceMemory *handle)
{
    if (info->allocationSize > heap_size_B(device, info->memoryTypeIndex))
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    struct tp_memory *memory =
        tp_object_create(device, allocator, VK_OBJECT_TYPE_DEVICE_MEMORY, sizeof(*memory));
    if (!memory)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    memory->type = info->memoryTypeIndex;
    memory->size_B = info->allocationSize;

    /* Rule H2: every allocation of tile memory starts at the start of the heap. */
    memory->address = memory->type == TP_MEMORY_TILE
                          ? tp_heap_allocate(&tp_device_from(device)->gpu.heap)
                          : allocate_storage(memory);
    if (!memory->address) {
        tp_object_destroy(memory);
        return VK_ERROR_OUT_OF_DEVICE_MEMORY;
    }
    *heap_usage_B(device, memory) += memory->size_B;
    *handle = (VkDeviceMemory)memory;
    return VK_SUCCESS;
}

void tp_FreeMemory(VkDevice device, VkDeviceMemory handle, const VkAllocationCallbacks *allocator)
{
    struct tp_memory *memory = tp_memory_from(handle);
    if (!memory)
        return;
    *heap_usage_B(device, memory) -= memory->size_B;
    if (memory->type == TP_MEMORY_TILE)
        tp_heap_free(&tp_device_from(device)->gpu.heap, memory->address);
    else if (is_mapping(memory))
        munmap(memory->address, padded_size_B(memory));
    else
        free(memory->address);
    tp_object_destroy(memory);
}

VkResult tp_MapMemory(VkDevice device, VkDeviceMemory handle, VkDeviceSize offset_B,
                      VkDeviceSize size_B, VkMemoryMapFlags flags, void **address)
{
    const struct tp_memory *memory = tp_memory_from(handle);
    if (memory->type != TP_MEMORY_HOST_VISIBLE)
        return VK_ERROR_MEMORY_MAP_FAILED;
    *address = memory->address + offset_B;
    return VK_SUCCESS;
}

/* Memory is the host's own: always mapped, and coherent. */

void tp_UnmapMemory(VkDevice device, VkDeviceMemory handle)
{
}

VkResult tp_FlushMappedMemoryRanges(VkDevice device, uint32_t count,
                                    const VkMappedMemoryRange *ranges)
{
    return VK_SUCCESS;
}

VkResult tp_InvalidateMappedMemoryRanges(VkDevice device, uint32_t count,
                                         const VkMappedMemoryRange *ranges)
{
    return VK_SUCCESS;
}

void tp_GetDeviceMemoryCommitment(VkDevice device, VkDeviceMemory handle, VkDeviceSize *committed_B)
{
    const struct tp_memory *memory = tp_memory_from(handle);
    uint64_t page_B = (uint64_t)sysconf(_SC_PAGESIZE);
    unsigned char residency[1024];

    *committed_B = 0;
    for (uint64_t start_B = 0; start_B < memory->size_B; start_B += sizeof(residency) * page_B) {
        uint64_t size_B = TP_MIN(memory->size_B - start_B, sizeof(residency) * page_B);
        bool is_known = mincore(memory->address + start_B, size_B, residency) == 0;
        for (uint64_t page = 0; page * page_B < size_B; page++) {
            if (!is_known || residency[page] & 1)
                *committed_B += TP_MIN(page_B, size_B - page * page_B);
        }
    }
}

void tp_memory_requirements(VkDevice device, struct tp_memory_needs needs,
                            VkMemoryRequirements2 *requirements)
{
    uint64_t size_B = tp_round_up(needs.size_B, TP_RESOURCE_ALIGNMENT_B);
    bool fits_tile_heap = needs.suits_tile_heap && size_B <= heap_size_B(device, TP_MEMORY_TILE);
    requirements->memoryRequirements = (VkMemoryRequirements){
        .size = size_B,
        .alignment = TP_RESOURCE_ALIGNMENT_B,
        .memoryTypeBits = 1u << TP_MEMORY_DEVICE | 1u << TP_MEMORY_HOST_VISIBLE |
                          (uint32_t)fits_tile_heap << TP_MEMORY_TILE |
                          (uint32_t)needs.is_transient << TP_MEMORY_LAZY,
    };

    VkMemoryDedicatedRequirements *dedicated = TP_FIND(requirements, MEMORY_DEDICATED_REQUIREMENTS);
    if (dedicated) {
        dedicated->prefersDedicatedAllocation = false;
        dedicated->requiresDedicatedAllocation = false;
    }
    VkTileMemoryRequirementsQCOM *tile = TP_FIND(requirements, TILE_MEMORY_REQUIREMENTS_QCOM);
    if (tile) {
        tile->size = fits_tile_heap ? size_B : 0;
        tile->alignment = fits_tile_heap ? TP_RESOURCE_ALIGNMENT_B : 0;
    }
}

uint8_t *tp_memory_bind(VkDevice device, VkDeviceMemory handle, uint64_t offset_B, uint64_t size_B)
{
    const struct tp_memory *memory = tp_memory_from(handle);
    if (memory->type == TP_MEMORY_TILE) {
        tp_heap_note_use(&tp_device_from(device)->gpu.heap,
                         TP_MIN(offset_B + size_B, memory->size_B));
    }
    return memory->address + offset_B;
}
