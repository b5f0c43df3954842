/* Compiled conversion of runs of texels, for clears, blits and resolves. */
#pragma once

#include "jit/jit.h"

/* Colours are floats, or integers for an integer format; sRGB is decoded to linear. Depth and
 * stencil are component 0. Neither function touches memory beyond its `count` texels. */
struct tp_texel_codec {
    void (*unpack)(VkClearColorValue *colors, const void *texels, uint32_t count);
    void (*pack)(void *texels, const VkClearColorValue *colors, uint32_t count);
};

/* For an uncompressed single-aspect format. Thread-safe, and the result lives as long as the
 * compiler. NULL when it cannot be compiled. */
const struct tp_texel_codec *tp_texel_codec_get(struct tp_jit *jit, VkFormat format);
