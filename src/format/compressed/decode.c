#include "format/compressed/decode.h"

#include "format/compressed/blocks.h"

enum {
    CACHE_BITS = 8,
    SQUARE_PLACES = 3 * TP_BLOCK_PLACE_ROW + 3
};

/* 4x4 decoded texels. They are matched by their block's contents, so they are never stale. */
struct square {
    uint8_t block[16];
    const struct tp_format *format;
    uint32_t corner; /* a place */
    uint64_t texels[16];
};

static _Thread_local struct square cache[1 << CACHE_BITS];

static void decode_square(struct square *square)
{
    const struct tp_format *format = square->format;
    if (format->compression == TP_COMPRESSION_ASTC)
        tp_decode_astc(format, square->block, square->corner % TP_BLOCK_PLACE_ROW,
                       square->corner / TP_BLOCK_PLACE_ROW, square->texels);
    else if (format->compression == TP_COMPRESSION_ETC2)
        tp_decode_etc2(format->vk, square->block, square->texels);
    else if (format->vk >= VK_FORMAT_BC7_UNORM_BLOCK)
        tp_decode_bc7(square->block, square->texels);
    else if (format->vk >= VK_FORMAT_BC6H_UFLOAT_BLOCK)
        tp_decode_bc6h(square->block, format->numeric == TP_NUMERIC_SFLOAT, square->texels);
    else
        tp_decode_s3tc(format->vk, square->block, square->texels);
}

static const struct square *find_square(struct square *squares, const struct tp_format *format,
                                        const uint8_t *address, uint32_t corner)
{
    uint8_t block[16] = {0};
    if (format->block_B == 8)
        memcpy(block, address, 8);
    else
        memcpy(block, address, 16);

    uint32_t hash = ((uint32_t)((uintptr_t)address / 8) + (corner << 16)) * 0x9e3779b1u;
    struct square *square = &squares[hash >> (32 - CACHE_BITS)];
    if (square->format != format || square->corner != corner ||
        memcmp(square->block, block, sizeof(block)) != 0) {
        memcpy(square->block, block, sizeof(block));
        square->format = format;
        square->corner = corner;
        decode_square(square);
    }
    return square;
}

void tp_decode_texels(const struct tp_format *format, const uint8_t *base,
                      const uint32_t *offsets_B, const uint32_t *places, uint32_t count,
                      uint64_t *texels)
{
    struct square *squares = cache;
    const struct square *square = NULL;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t corner = places[i] & ~(uint32_t)SQUARE_PLACES;
        if (!square || offsets_B[i] != offsets_B[i - 1] || corner != square->corner)
            square = find_square(squares, format, base + offsets_B[i], corner);
        texels[i] = square->texels[places[i] / TP_BLOCK_PLACE_ROW % 4 * 4 + places[i] % 4];
    }
}
