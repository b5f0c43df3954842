#include "format/compressed/decode.h"

#include "format/compressed/blocks.h"

#include <pthread.h>
#include <stdlib.h>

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

/* Each thread has a cache. In a loaded library, a thread-local variable would end the process
 * if there were no memory for it. */
static pthread_key_t cache_key;
static bool has_key;

__attribute__((constructor)) static void create_key(void)
{
    has_key = pthread_key_create(&cache_key, free) == 0;
}

__attribute__((destructor)) static void delete_key(void)
{
    if (has_key)
        pthread_key_delete(cache_key);
}

/* NULL when out of memory. */
static struct square *own_cache(void)
{
    struct square *cache = has_key ? pthread_getspecific(cache_key) : NULL;
    if (cache || !has_key)
        return cache;
    cache = calloc(1 << CACHE_BITS, sizeof(*cache));
    if (pthread_setspecific(cache_key, cache) == 0)
        return cache;
    free(cache);
    return NULL;
}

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

static uint32_t cache_index(const uint8_t *address, uint32_t corner)
{
    return ((uint32_t)((uintptr_t)address / 8) + (corner << 16)) * 0x9e3779b1u >> (32 - CACHE_BITS);
}

static void update_square(struct square *square, const struct tp_format *format,
                          const uint8_t *address, uint32_t corner)
{
    uint8_t block[16] = {0};
    if (format->block_B == 8)
        memcpy(block, address, 8);
    else
        memcpy(block, address, 16);

    if (square->format != format || square->corner != corner ||
        memcmp(square->block, block, sizeof(block)) != 0) {
        memcpy(square->block, block, sizeof(block));
        square->format = format;
        square->corner = corner;
        decode_square(square);
    }
}

void tp_decode_texels(const struct tp_format *format, const uint8_t *base,
                      const uint32_t *offsets_B, const uint32_t *places, uint32_t count,
                      uint64_t *texels)
{
    struct square *cache = own_cache(), *square = NULL, spare;
    spare.format = NULL;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t corner = places[i] & ~(uint32_t)SQUARE_PLACES;
        if (!square || offsets_B[i] != offsets_B[i - 1] || corner != square->corner) {
            square = cache ? &cache[cache_index(base + offsets_B[i], corner)] : &spare;
            update_square(square, format, base + offsets_B[i], corner);
        }
        texels[i] = square->texels[places[i] / TP_BLOCK_PLACE_ROW % 4 * 4 + places[i] % 4];
    }
}
