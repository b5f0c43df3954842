#pragma once

#include "icd/object.h"
#include "jit/descriptor.h"

struct tp_sampler {
    struct tp_object object;
    struct tp_sampler_descriptor descriptor;
};

TP_DEFINE_HANDLE(tp_sampler, VkSampler)
