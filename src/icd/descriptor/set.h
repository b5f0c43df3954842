/* Descriptor sets, and the pools that own them. */
#pragma once

#include "icd/descriptor/set_layout.h"

#include <stdalign.h>
#include <sys/queue.h>

struct tp_descriptor_set {
    struct tp_object object;
    LIST_ENTRY(tp_descriptor_set) link;

    /* The layout, with a variable count filled in. The arrays lie behind `memory`. */
    uint32_t binding_count, dynamic_buffer_count;
    struct tp_binding_layout *bindings;
    bool *has_immutable_samplers;

    size_t size_B; /* of `memory`, with those arrays */
    alignas(16) uint8_t memory[];
};

TP_DEFINE_HANDLE(tp_descriptor_set, VkDescriptorSet)

/* A set outside any pool, for tp_object_destroy to end. NULL when out of memory. */
struct tp_descriptor_set *tp_descriptor_set_create(const struct tp_object *owner,
                                                   const struct tp_descriptor_layout *layout,
                                                   uint32_t variable_count);
