/* ASTC's sequences of integers whose range need not be a power of two. */
#pragma once

#include "format/compressed/blocks.h"

/* Ranges are numbered by their size: 2, 3, 4, 5, 6, 8, 10, 12, 16 and so on to 256 values. */
enum {
    TP_ASTC_RANGE_OF_6 = 4,
    TP_ASTC_RANGE_OF_256 = 20
};

uint32_t tp_astc_sequence_bits(uint32_t range, uint32_t count);

/* At most 64 values, from 0 to 255. The range has at least 6 values. */
void tp_astc_read_colors(struct tp_bits bits, uint32_t range, uint32_t count, uint8_t *values);

/* At most 64 values, from 0 to 64. The range has at most 32 values. */
void tp_astc_read_weights(struct tp_bits bits, uint32_t range, uint32_t count, uint8_t *values);
