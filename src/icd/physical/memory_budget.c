/* VK_EXT_memory_budget. */
#include "icd/physical/physical_device.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* What the kernel could give without swapping, or UINT64_MAX if it does not say. */
static uint64_t available_B(void)
{
    static const char key[] = "MemAvailable:";
    FILE *file = fopen("/proc/meminfo", "re");
    if (!file)
        return UINT64_MAX;
    uint64_t size_B = UINT64_MAX;
    for (char line[128]; size_B == UINT64_MAX && fgets(line, sizeof(line), file);) {
        if (strncmp(line, key, strlen(key)) == 0)
            size_B = strtoull(line + strlen(key), NULL, 10) * 1024;
    }
    fclose(file);
    return size_B;
}

void tp_memory_budget(const struct tp_physical_device *physical,
                      VkPhysicalDeviceMemoryBudgetPropertiesEXT *budget)
{
    uint64_t system_B = physical->memory.memoryHeaps[TP_HEAP_SYSTEM].size;
    uint64_t tile_B = physical->memory.memoryHeaps[TP_HEAP_TILE].size;
    uint64_t used_B = physical->allocated_B[TP_HEAP_SYSTEM];
    uint64_t tile_used_B = physical->allocated_B[TP_HEAP_TILE];
    uint64_t free_B = available_B();

    *budget = (VkPhysicalDeviceMemoryBudgetPropertiesEXT){
        .sType = budget->sType,
        .pNext = budget->pNext,
        /* A budget is never zero. */
        .heapBudget[TP_HEAP_SYSTEM] = TP_MIN(used_B + TP_CLAMP(free_B, 1, system_B), system_B),
        .heapUsage[TP_HEAP_SYSTEM] = used_B,
        .heapBudget[TP_HEAP_TILE] = tile_B,
        /* Its allocations overlap, so together they never take more than the heap. */
        .heapUsage[TP_HEAP_TILE] = TP_MIN(tile_used_B, tile_B),
    };
}
