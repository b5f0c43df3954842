/* Vulkan's standard sample locations. */
#pragma once

#include <stdint.h>

/* Byte s holds sample s, in sixteenths of a pixel: x in its low nibble and y in its high one. */
static inline uint32_t tp_sample_positions(uint32_t sample_count)
{
    return sample_count == 4 ? 0xeaa26e26 : sample_count == 2 ? 0x44cc : 0x88;
}

static inline int32_t tp_sample_position(uint32_t sample_count, uint32_t sample, uint32_t axis)
{
    return (int32_t)(tp_sample_positions(sample_count) >> (8 * sample + 4 * axis) & 15);
}
