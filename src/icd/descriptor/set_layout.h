/* Where each binding lies in a set's memory. Dynamic buffers come first, in the order of their
 * dynamic offsets; the other bindings follow by number, so one of variable size is last. */
#pragma once

#include "icd/object.h"
#include "jit/shader.h"

/* Sets and pipeline layouts copy what they need of it, as it may be destroyed before them. */
struct tp_descriptor_layout {
    struct tp_object object;

    uint32_t binding_count;
    struct tp_binding_layout *bindings;                /* sorted by number; none is empty */
    struct tp_sampler_descriptor **immutable_samplers; /* for each binding, an array or NULL */
    uint32_t dynamic_buffer_count;
    uint32_t size_B;
    bool has_variable_count, is_pushed;

    struct tp_arena arena;
};

TP_DEFINE_HANDLE(tp_descriptor_layout, VkDescriptorSetLayout)

/* The bytes of one array element. */
uint32_t tp_binding_stride_B(enum tp_binding_kind kind);

/* The index of the first of sorted bindings whose number is at least `number`, or `count`. */
uint32_t tp_binding_find(const struct tp_binding_layout *bindings, uint32_t count, uint32_t number);
