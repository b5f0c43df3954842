#pragma once

#include "icd/descriptor/set_layout.h"

struct tp_pipeline_layout {
    struct tp_object object;
    struct tp_set_layout sets[TP_MAX_SETS];
    struct tp_binding_layout bindings[]; /* what `sets` points to */
};

TP_DEFINE_HANDLE(tp_pipeline_layout, VkPipelineLayout)
