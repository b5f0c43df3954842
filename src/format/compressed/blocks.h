/* The decoders, after the Khronos Data Format Specification. Each gives 4x4 texels, row by row, in
 * the format's `decoded` format. Any bits are a valid input. */
#pragma once

#include "format/format.h"
#include "util/bits.h"

#include <string.h>

void tp_decode_s3tc(VkFormat format, const uint8_t *block, uint64_t texels[16]); /* BC1 to BC5 */
void tp_decode_bc6h(const uint8_t *block, bool is_signed, uint64_t texels[16]);
void tp_decode_bc7(const uint8_t *block, uint64_t texels[16]);
void tp_decode_etc2(VkFormat format, const uint8_t *block, uint64_t texels[16]); /* and EAC */
/* The texels from (x, y) on; those beyond the block are left as they are. */
void tp_decode_astc(const struct tp_format *format, const uint8_t *block, uint32_t x, uint32_t y,
                    uint64_t texels[16]);

/* A 128-bit block being read from its lowest bit. Zeros follow its end. */
struct tp_bits {
    uint64_t low, high;
};

static inline struct tp_bits tp_bits_of(const uint8_t *block)
{
    struct tp_bits bits;
    memcpy(&bits, block, sizeof(bits));
    return bits;
}

static inline struct tp_bits tp_bits_from(struct tp_bits bits, uint32_t first)
{
    if (first >= 64)
        return (struct tp_bits){first < 128 ? bits.high >> (first - 64) : 0, 0};
    return (struct tp_bits){bits.low >> first | bits.high << 1 << (63 - first), bits.high >> first};
}

static inline uint32_t tp_take_bits(struct tp_bits *bits, uint32_t count)
{
    uint32_t value = (uint32_t)(bits->low & tp_low_bits(count));
    *bits = tp_bits_from(*bits, count);
    return value;
}

static inline uint32_t tp_bits_at(uint64_t word, uint32_t first, uint32_t count)
{
    return (uint32_t)(word >> first & tp_low_bits(count));
}

static inline int32_t tp_sign_extend(uint32_t value, uint32_t bits)
{
    uint32_t sign = 1u << (bits - 1);
    return (int32_t)((tp_bits_at(value, 0, bits) ^ sign) - sign);
}

/* Widens a value by repeating its bits. */
static inline uint32_t tp_replicate_bits(uint32_t value, uint32_t bits, uint32_t to_bits)
{
    uint32_t wide = value << (to_bits - bits);
    for (; bits < to_bits; bits *= 2)
        wide |= wide >> bits;
    return wide;
}

/* Clamps each channel to a byte. */
static inline uint64_t tp_rgba8(const int32_t color[4])
{
    uint64_t texel = 0;
    for (uint32_t i = 0; i < 4; i++)
        texel |= (uint64_t)TP_CLAMP(color[i], 0, 255) << (8 * i);
    return texel;
}
