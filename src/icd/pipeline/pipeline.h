#pragma once

#include "icd/check/hooks.h"
#include "icd/object.h"
#include "icd/pipeline/graphics_state.h"

/* It holds a reference to each of its shaders; those of a graphics pipeline are in `graphics`. */
struct tp_pipeline {
    struct tp_object object;
    struct tp_shader *compute_shader;
    struct tp_graphics_state graphics;
    struct tp_declared_colors declared_colors; /* kept by the checker */
};

TP_DEFINE_HANDLE(tp_pipeline, VkPipeline)
