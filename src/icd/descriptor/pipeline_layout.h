#pragma once

#include "icd/descriptor/set.h"

struct tp_pipeline_layout {
    struct tp_object object;
    struct tp_set_layout sets[TP_MAX_SETS];
    /* What pushed descriptors start from: only immutable samplers. NULL without such a set. */
    struct tp_descriptor_set *blank_push_set;
    struct tp_binding_layout bindings[]; /* what `sets` points to */
};

TP_DEFINE_HANDLE(tp_pipeline_layout, VkPipelineLayout)
