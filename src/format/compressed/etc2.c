/* ETC2 and EAC. Their blocks are big-endian, and number their texels column by column. */
#include "format/compressed/blocks.h"

enum {
    OPAQUE_BIT = 33,
    FLIP_BIT = 32,
    TRANSPARENT_INDEX = 2
};

static uint32_t column_major(uint32_t texel)
{
    return texel % 4 * 4 + texel / 4;
}

static uint64_t brighten(const uint32_t base[3], int32_t by)
{
    return tp_rgba8(
        (int32_t[]){(int32_t)base[0] + by, (int32_t)base[1] + by, (int32_t)base[2] + by, 255});
}

/* The individual and differential modes: a base colour and a table for each half. */
static void half_palettes(uint64_t block, bool is_differential, bool is_opaque,
                          uint64_t palettes[2][4])
{
    static const int32_t modifiers[8][2] = {{2, 8},   {5, 17},  {9, 29},   {13, 42},
                                            {18, 60}, {24, 80}, {33, 106}, {47, 183}};
    for (uint32_t half = 0; half < 2; half++) {
        uint32_t base[3];
        for (uint32_t c = 0; c < 3; c++) {
            uint32_t byte = tp_bits_at(block, 56 - 8 * c, 8);
            uint32_t stepped = (byte >> 3) + (half ? (uint32_t)tp_sign_extend(byte, 3) : 0);
            base[c] = is_differential ? tp_replicate_bits(stepped, 5, 8)
                                      : tp_bits_at(byte, half ? 0 : 4, 4) * 17;
        }
        const int32_t *table = modifiers[tp_bits_at(block, half ? 34 : 37, 3)];
        for (uint32_t i = 0; i < 4; i++) {
            int32_t modifier = i & 1 || is_opaque ? table[i & 1] : 0;
            palettes[half][i] = brighten(base, i & 2 ? -modifier : modifier);
        }
    }
}

static const int32_t distances[8] = {3, 6, 11, 16, 23, 32, 41, 64};

static void expand_444(uint32_t packed, uint32_t color[3])
{
    for (uint32_t c = 0; c < 3; c++)
        color[c] = tp_bits_at(packed, 8 - 4 * c, 4) * 17;
}

static void t_palette(uint64_t block, uint64_t palette[4])
{
    uint32_t first[3], second[3];
    expand_444(tp_bits_at(block, 59, 2) << 10 | tp_bits_at(block, 48, 10), first);
    expand_444(tp_bits_at(block, 36, 12), second);
    int32_t distance = distances[tp_bits_at(block, 34, 2) << 1 | tp_bits_at(block, 32, 1)];
    palette[0] = brighten(first, 0);
    for (int32_t i = 1; i < 4; i++)
        palette[i] = brighten(second, (2 - i) * distance);
}

static void h_palette(uint64_t block, uint64_t palette[4])
{
    const uint32_t packed[2] = {
        tp_bits_at(block, 56, 7) << 5 | tp_bits_at(block, 51, 2) << 3 | tp_bits_at(block, 47, 3),
        tp_bits_at(block, 35, 12),
    };
    int32_t distance = distances[tp_bits_at(block, 34, 1) << 2 | tp_bits_at(block, 32, 1) << 1 |
                                 (packed[0] >= packed[1])];
    for (uint32_t i = 0; i < 4; i++) {
        uint32_t base[3];
        expand_444(packed[i / 2], base);
        palette[i] = brighten(base, i & 1 ? -distance : distance);
    }
}

static void decode_planar(uint64_t block, uint64_t texels[16])
{
    /* At the origin, four texels to its right, and four below it. */
    const uint32_t corners[3][3] = {
        {tp_bits_at(block, 57, 6), tp_bits_at(block, 56, 1) << 6 | tp_bits_at(block, 49, 6),
         tp_bits_at(block, 48, 1) << 5 | tp_bits_at(block, 43, 2) << 3 | tp_bits_at(block, 39, 3)},
        {tp_bits_at(block, 34, 5) << 1 | tp_bits_at(block, 32, 1), tp_bits_at(block, 25, 7),
         tp_bits_at(block, 19, 6)},
        {tp_bits_at(block, 13, 6), tp_bits_at(block, 6, 7), tp_bits_at(block, 0, 6)},
    };
    int32_t wide[3][3];
    for (uint32_t i = 0; i < 9; i++)
        wide[i / 3][i % 3] =
            (int32_t)tp_replicate_bits(corners[i / 3][i % 3], i % 3 == 1 ? 7 : 6, 8);

    for (int32_t i = 0; i < 16; i++) {
        int32_t x = i % 4, y = i / 4, color[4] = {[3] = 255};
        for (uint32_t c = 0; c < 3; c++)
            color[c] = (x * wide[1][c] + y * wide[2][c] + (4 - x - y) * wide[0][c] + 2) >> 2;
        texels[i] = tp_rgba8(color);
    }
}

/* A differential colour that leaves its range selects another mode. */
static bool overflows(uint64_t block, uint32_t channel)
{
    uint32_t byte = tp_bits_at(block, 56 - 8 * channel, 8);
    return (byte >> 3) + (uint32_t)tp_sign_extend(byte, 3) > 31;
}

static void decode_colors(uint64_t block, bool punches_through, uint64_t texels[16])
{
    /* One bit means "differential", or "opaque" where every block is differential. */
    bool is_differential = punches_through || tp_bits_at(block, OPAQUE_BIT, 1);
    bool is_opaque = !punches_through || tp_bits_at(block, OPAQUE_BIT, 1);
    bool has_halves = false;
    uint64_t palettes[2][4];
    if (is_differential && overflows(block, 0)) {
        t_palette(block, palettes[0]);
    } else if (is_differential && overflows(block, 1)) {
        h_palette(block, palettes[0]);
    } else if (is_differential && overflows(block, 2)) {
        decode_planar(block, texels);
        return;
    } else {
        half_palettes(block, is_differential, is_opaque, palettes);
        has_halves = true;
    }

    for (uint32_t i = 0; i < 16; i++) {
        uint32_t bit = column_major(i);
        uint32_t index = tp_bits_at(block, 16 + bit, 1) << 1 | tp_bits_at(block, bit, 1);
        uint32_t half = has_halves ? (tp_bits_at(block, FLIP_BIT, 1) ? i : bit) / 8 : 0;
        texels[i] = !is_opaque && index == TRANSPARENT_INDEX ? 0 : palettes[half][index];
    }
}

static int32_t eac_modifier(uint64_t block, uint32_t texel)
{
    /* Indices 0 to 3 give the complements of these. */
    static const uint8_t positive[16][4] = {
        {2, 5, 8, 14}, {2, 6, 9, 12}, {1, 4, 7, 12}, {1, 3, 5, 12}, {2, 5, 7, 11}, {2, 6, 8, 10},
        {3, 6, 7, 10}, {2, 4, 7, 10}, {1, 5, 7, 9},  {1, 4, 7, 9},  {1, 3, 7, 9},  {1, 4, 6, 9},
        {2, 3, 6, 9},  {0, 1, 2, 9},  {3, 5, 7, 8},  {2, 4, 6, 8},
    };
    uint32_t index = tp_bits_at(block, 45 - 3 * column_major(texel), 3);
    int32_t modifier = positive[tp_bits_at(block, 48, 4)][index & 3];
    return index & 4 ? modifier : ~modifier;
}

static void decode_alpha(uint64_t block, uint64_t texels[16])
{
    int32_t base = (int32_t)tp_bits_at(block, 56, 8),
            multiplier = (int32_t)tp_bits_at(block, 52, 4);
    for (uint32_t i = 0; i < 16; i++) {
        int32_t alpha = base + eac_modifier(block, i) * multiplier;
        texels[i] = (texels[i] & 0xffffff) | (uint64_t)TP_CLAMP(alpha, 0, 255) << 24;
    }
}

/* Sets a 16-bit channel at `shift` in each texel. */
static void decode_11_bits(uint64_t block, bool is_signed, uint32_t shift, uint64_t texels[16])
{
    uint32_t byte = tp_bits_at(block, 56, 8);
    int32_t base = is_signed ? TP_MAX(tp_sign_extend(byte, 8), -127) * 8 : (int32_t)byte * 8 + 4;
    int32_t multiplier = TP_MAX((int32_t)tp_bits_at(block, 52, 4) * 8, 1);
    for (uint32_t i = 0; i < 16; i++) {
        int32_t value = base + eac_modifier(block, i) * multiplier;
        uint32_t wide;
        if (is_signed) {
            wide = tp_replicate_bits((uint32_t)TP_MIN(value < 0 ? -value : value, 1023), 10, 15);
            wide = value < 0 ? -wide : wide;
        } else {
            wide = tp_replicate_bits((uint32_t)TP_CLAMP(value, 0, 2047), 11, 16);
        }
        texels[i] = (texels[i] & tp_low_bits(shift)) | (uint64_t)(wide & 0xffff) << shift;
    }
}

void tp_decode_etc2(VkFormat format, const uint8_t *block, uint64_t texels[16])
{
    struct tp_bits halves = tp_bits_of(block);
    uint64_t first = __builtin_bswap64(halves.low), second = __builtin_bswap64(halves.high);
    if (format <= VK_FORMAT_ETC2_R8G8B8A1_SRGB_BLOCK) {
        decode_colors(first, format >= VK_FORMAT_ETC2_R8G8B8A1_UNORM_BLOCK, texels);
    } else if (format <= VK_FORMAT_ETC2_R8G8B8A8_SRGB_BLOCK) {
        decode_colors(second, false, texels);
        decode_alpha(first, texels);
    } else {
        bool is_signed =
            format == VK_FORMAT_EAC_R11_SNORM_BLOCK || format == VK_FORMAT_EAC_R11G11_SNORM_BLOCK;
        decode_11_bits(first, is_signed, 0, texels);
        if (format >= VK_FORMAT_EAC_R11G11_UNORM_BLOCK)
            decode_11_bits(second, is_signed, 16, texels);
    }
}
