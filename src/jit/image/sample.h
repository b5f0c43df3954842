/* Operations that go through a sampler. */
#pragma once

#include "jit/image/view.h"

/* TP_IMAGE_SAMPLE, TP_IMAGE_GATHER or TP_IMAGE_QUERY_LOD. */
void tp_emit_sampled(const struct tp_view *view, const struct tp_image_access *access,
                     union tp_sampler_state sampler, LLVMValueRef results[4]);
