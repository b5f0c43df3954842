/* Accesses by integer coordinates. Outside the view, reads give zero texels and writes are dropped;
 * outside the tile, as rule A5 says. */
#pragma once

#include "jit/image/view.h"

void tp_emit_image_read(const struct tp_view *view, const struct tp_image_access *access,
                        LLVMValueRef results[4]);
void tp_emit_image_write(const struct tp_view *view, const struct tp_image_access *access);
void tp_emit_texel_address(const struct tp_view *view, const struct tp_image_access *access,
                           LLVMValueRef results[4]);

/* The results of TP_IMAGE_TEXEL_ADDRESS where there is no texel: a readable zero. */
void tp_emit_null_address(struct tp_builder *b, LLVMValueRef results[4]);
