/* BC1 to BC3 (S3TC), and BC4 and BC5 (RGTC), which are made of BC3's alpha blocks. */
#include "format/compressed/blocks.h"

static void expand_565(uint32_t packed, int32_t color[4])
{
    color[0] = (int32_t)tp_replicate_bits(tp_bits_at(packed, 11, 5), 5, 8);
    color[1] = (int32_t)tp_replicate_bits(tp_bits_at(packed, 5, 6), 6, 8);
    color[2] = (int32_t)tp_replicate_bits(tp_bits_at(packed, 0, 5), 5, 8);
    color[3] = 255;
}

/* Only in BC1 may a block have three colours and transparent black. */
static void decode_colors(uint64_t block, bool is_bc1, uint64_t texels[16])
{
    uint32_t first = tp_bits_at(block, 0, 16), second = tp_bits_at(block, 16, 16);
    int32_t palette[4][4];
    expand_565(first, palette[0]);
    expand_565(second, palette[1]);
    bool has_four = !is_bc1 || first > second;
    for (uint32_t c = 0; c < 4; c++) {
        int32_t from = palette[0][c], to = palette[1][c];
        palette[2][c] = has_four ? (2 * from + to + 1) / 3 : (from + to + 1) / 2;
        palette[3][c] = has_four ? (from + 2 * to + 1) / 3 : 0;
    }

    uint64_t packed[4];
    for (uint32_t i = 0; i < 4; i++)
        packed[i] = tp_rgba8(palette[i]);
    for (uint32_t i = 0; i < 16; i++)
        texels[i] = packed[tp_bits_at(block, 32 + 2 * i, 2)];
}

/* Sets a normalised channel of `bits` bits at `shift` in each texel. */
static void decode_ramp(uint64_t block, bool is_signed, uint32_t shift, uint32_t bits,
                        uint64_t texels[16])
{
    int32_t top = is_signed ? 127 : 255, bottom = is_signed ? -127 : 0, ends[2];
    for (uint32_t i = 0; i < 2; i++) {
        uint32_t byte = tp_bits_at(block, 8 * i, 8);
        ends[i] = is_signed ? tp_sign_extend(byte, 8) : (int32_t)byte;
    }
    int32_t steps = ends[0] > ends[1] ? 7 : 5;
    int32_t from = TP_MAX(ends[0], bottom), to = TP_MAX(ends[1], bottom);

    uint64_t palette[8];
    int32_t wide_top = (int32_t)tp_low_bits(is_signed ? bits - 1 : bits), divisor = steps * top;
    for (int32_t i = 0; i < 8; i++) {
        int32_t step = i == 0 ? 0 : i == 1 ? steps : i - 1;
        int32_t sum =
            i > steps ? (i == 6 ? bottom : top) * steps : from * (steps - step) + to * step;
        int32_t value = (sum * wide_top + (sum < 0 ? -divisor : divisor) / 2) / divisor;
        palette[i] = (uint64_t)tp_bits_at((uint32_t)value, 0, bits) << shift;
    }
    for (uint32_t i = 0; i < 16; i++)
        texels[i] = (texels[i] & tp_low_bits(shift)) | palette[tp_bits_at(block, 16 + 3 * i, 3)];
}

void tp_decode_s3tc(VkFormat format, const uint8_t *block, uint64_t texels[16])
{
    struct tp_bits halves = tp_bits_of(block);
    if (format <= VK_FORMAT_BC1_RGBA_SRGB_BLOCK) {
        decode_colors(halves.low, true, texels);
    } else if (format <= VK_FORMAT_BC2_SRGB_BLOCK) {
        decode_colors(halves.high, false, texels);
        for (uint32_t i = 0; i < 16; i++)
            texels[i] = (texels[i] & 0xffffff) | tp_bits_at(halves.low, 4 * i, 4) * 17 << 24;
    } else if (format <= VK_FORMAT_BC3_SRGB_BLOCK) {
        decode_colors(halves.high, false, texels);
        decode_ramp(halves.low, false, 24, 8, texels);
    } else {
        bool is_signed = format == VK_FORMAT_BC4_SNORM_BLOCK || format == VK_FORMAT_BC5_SNORM_BLOCK;
        decode_ramp(halves.low, is_signed, 0, 16, texels);
        if (format >= VK_FORMAT_BC5_UNORM_BLOCK)
            decode_ramp(halves.high, is_signed, 16, 16, texels);
    }
}
