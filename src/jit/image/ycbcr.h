/* Sampling through a YCbCr conversion: an ordinary sample of each of the format's parts, which is
 * the specification's implicit reconstruction, and then the conversion of the colour. */
#pragma once

#include "jit/image/view.h"

/* Leaves `results` alone for an operation that such a view does not allow. */
void tp_emit_ycbcr(const struct tp_view *view, const struct tp_image_access *access,
                   union tp_sampler_state sampler, LLVMValueRef results[4]);
