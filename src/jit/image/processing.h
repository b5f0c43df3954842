/* VK_QCOM_image_processing: weighted sampling, box filtering and block matching. */
#pragma once

#include "jit/image/view.h"

void tp_emit_image_processing(const struct tp_view *view, const struct tp_image_access *access,
                              union tp_sampler_state sampler, LLVMValueRef results[4]);
