/* Device memory, and what resources need of it. */
#pragma once

#include "icd/physical/physical_device.h"

struct tp_memory {
    struct tp_object object;
    enum tp_memory_type type;
    uint8_t *address;
    uint64_t size_B;
};

TP_DEFINE_HANDLE(tp_memory, VkDeviceMemory)

struct tp_memory_needs {
    uint64_t size_B;
    bool is_transient;
    bool suits_tile_heap; /* if it is small enough */
};

void tp_memory_requirements(VkDevice device, struct tp_memory_needs needs,
                            VkMemoryRequirements2 *requirements);

/* The address of a resource of `size_B` bytes that is bound there. */
uint8_t *tp_memory_bind(VkDevice device, VkDeviceMemory handle, uint64_t offset_B, uint64_t size_B);
