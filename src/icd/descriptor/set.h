/* Descriptor sets, and the pools that own them. */
#pragma once

#include "icd/descriptor/set_layout.h"

#include <stdalign.h>
#include <sys/queue.h>

struct tp_descriptor_set {
    struct tp_object object;
    LIST_ENTRY(tp_descriptor_set) link;
    struct tp_descriptor_layout *layout;
    uint32_t last_count; /* the elements of the last binding */
    alignas(16) uint8_t memory[];
};

TP_DEFINE_HANDLE(tp_descriptor_set, VkDescriptorSet)

/* The elements that this set has in the layout's binding at `index`. */
static inline uint32_t tp_descriptor_set_count(const struct tp_descriptor_set *set, uint32_t index)
{
    return index + 1 == set->layout->binding_count ? set->last_count
                                                   : set->layout->bindings[index].count;
}
