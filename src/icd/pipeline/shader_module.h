#pragma once

#include "icd/object.h"

/* The words are checked when a pipeline is made of them, where an error can be returned. */
struct tp_shader_module {
    struct tp_object object;
    size_t word_count;
    uint32_t words[];
};

TP_DEFINE_HANDLE(tp_shader_module, VkShaderModule)
