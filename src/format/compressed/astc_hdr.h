/* The endpoint modes that ASTC's high dynamic range profile adds. Their values are logarithmic. */
#pragma once

#include "format/compressed/blocks.h"

/* Gives 12-bit ends. Returns a bit for each such channel: mode 14's alpha is a linear byte. */
uint32_t tp_astc_hdr_endpoints(uint32_t mode, const uint8_t *values, int32_t ends[2][4]);

/* Of a value that was interpolated between ends widened to 16 bits. */
uint32_t tp_astc_hdr_to_half(uint32_t value);
