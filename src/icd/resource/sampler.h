#pragma once

#include "icd/object.h"
#include "jit/descriptor.h"

struct tp_sampler {
    struct tp_object object;
    struct tp_sampler_descriptor descriptor;
};

/* Image views copy it, and samplers need nothing of it. */
struct tp_sampler_conversion {
    struct tp_object object;
    struct tp_ycbcr_conversion conversion;
};

TP_DEFINE_HANDLE(tp_sampler, VkSampler)
TP_DEFINE_HANDLE(tp_sampler_conversion, VkSamplerYcbcrConversion)
