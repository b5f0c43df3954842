/* The API's two idioms: pNext chains, and arrays that are asked for twice. */
#pragma once

#include <stddef.h>
#include <tilepipe/vulkan_qcom.h>

/* The structure of type VK_STRUCTURE_TYPE_<type> in the chain that `base` starts, or NULL. */
#define TP_FIND(base, type) tp_chain_find((base)->pNext, VK_STRUCTURE_TYPE_##type)

static inline void *tp_chain_find(const void *chain, VkStructureType type)
{
    VkBaseOutStructure *it = (VkBaseOutStructure *)chain;
    while (it && it->sType != type)
        it = it->pNext;
    return it;
}

/* Sets `*count` to the number of elements that `array` gets; without an array, to all there are. */
static inline VkResult tp_enumerate(uint32_t *count, const void *array, uint32_t available)
{
    if (array && *count < available)
        return VK_INCOMPLETE;
    *count = available;
    return VK_SUCCESS;
}
