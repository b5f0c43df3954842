/* Texels of compressed images. They are decoded when they are read, so that an image holds only its
 * blocks, and a write through any view or alias is seen. */
#pragma once

#include "format/format.h"

/* A texel's place in its block is y * TP_BLOCK_PLACE_ROW + x. */
enum {
    TP_BLOCK_PLACE_ROW = 16
};

/* Texel i is at places[i] of the block at base + offsets_B[i], and is given in the format's
 * `decoded` format. Thread-safe. */
void tp_decode_texels(const struct tp_format *format, const uint8_t *base,
                      const uint32_t *offsets_B, const uint32_t *places, uint32_t count,
                      uint64_t *texels);
