/* Blocks put together from the formats' definitions, and the texels that those definitions give. */
#include "format/compressed/decode.h"

#include "util/bits.h"

#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

/* Only the bits of the decoded format. */
static uint64_t texel(VkFormat vk, const void *block, uint32_t x, uint32_t y)
{
    const struct tp_format *format = tp_format_get(vk);
    uint32_t offset_B = 0, place = y * TP_BLOCK_PLACE_ROW + x;
    uint64_t decoded;
    tp_decode_texels(format, block, &offset_B, &place, 1, &decoded);
    return decoded & tp_low_bits(8 * tp_format_get(format->decoded)->block_B);
}

static void put_bits(uint8_t *block, uint32_t first, uint32_t count, uint64_t value)
{
    for (uint32_t i = 0; i < count; i++)
        block[(first + i) / 8] |= (uint8_t)((value >> i & 1) << (first + i) % 8);
}

static void bc1_has_four_colours_or_three(void **state)
{
    (void)state;
    /* Red and blue; the first row has indices 0 to 3. */
    uint16_t block[4] = {0xf800, 0x001f, 0xe4};
    assert_int_equal(texel(VK_FORMAT_BC1_RGBA_UNORM_BLOCK, block, 1, 0), 0xffff0000);
    assert_int_equal(texel(VK_FORMAT_BC1_RGBA_UNORM_BLOCK, block, 2, 0), 0xff5500aa);

    /* At the same address, so a cache that went by addresses would be stale. */
    block[0] = 0x001f;
    block[1] = 0xf800;
    assert_int_equal(texel(VK_FORMAT_BC1_RGBA_UNORM_BLOCK, block, 2, 0), 0xff800080);
    assert_int_equal(texel(VK_FORMAT_BC1_RGBA_UNORM_BLOCK, block, 3, 0), 0);
}

static void bc4_interpolates_at_full_precision(void **state)
{
    (void)state;
    /* Ends 255 and 0, or -1 and 0 when signed; indices 2 and 6. */
    const uint8_t block[8] = {255, 0, 2 | 6 << 3};
    assert_int_equal(texel(VK_FORMAT_BC4_UNORM_BLOCK, block, 0, 0), 56173);  /* 6/7 */
    assert_int_equal(texel(VK_FORMAT_BC4_SNORM_BLOCK, block, 1, 0), 0x8001); /* -1 */
}

static void bc6h_spans_the_finite_halves(void **state)
{
    (void)state;
    uint8_t block[16] = {3};
    put_bits(block, 5 + 30, 10, 1023); /* the second endpoint's red */
    put_bits(block, 65 + 3, 4, 15);    /* the second texel's index */
    assert_int_equal(texel(VK_FORMAT_BC6H_UFLOAT_BLOCK, block, 0, 0), 0);
    assert_int_equal(texel(VK_FORMAT_BC6H_UFLOAT_BLOCK, block, 1, 0), 0x7bff);
}

static void bc7_interpolates_with_low_bits(void **state)
{
    (void)state;
    uint8_t block[16] = {1 << 6};
    put_bits(block, 7 + 7, 7, 127); /* the second endpoint's red, */
    put_bits(block, 64, 1, 1);      /* and its low bit */
    put_bits(block, 65 + 3, 4, 8);  /* a weight of 34/64 */
    assert_int_equal(texel(VK_FORMAT_BC7_UNORM_BLOCK, block, 1, 0), 0x01010100 | 135);
}

static void etc2_modifies_each_half(void **state)
{
    (void)state;
    /* Individual mode: greys 0x44 and 0x88, tables 0 and 2; texel (0, 1) has index 3. */
    const uint8_t block[8] = {0x48, 0x48, 0x48, 2 << 2, 0, 2, 0, 2};
    assert_int_equal(texel(VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, block, 1, 3), 0x010101 * (0x44 + 2));
    assert_int_equal(texel(VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, block, 0, 1), 0x010101 * (0x44 - 8));
    assert_int_equal(texel(VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, block, 2, 0), 0x010101 * (0x88 + 9));
}

static void eac_widens_eleven_bits(void **state)
{
    (void)state;
    /* Base 100, multiplier 2, table 0; index 7 adds 14. */
    const uint8_t block[8] = {100, 2 << 4, 7 << 5};
    const uint32_t value = 100 * 8 + 4 + 14 * 2 * 8;
    assert_int_equal(texel(VK_FORMAT_EAC_R11_UNORM_BLOCK, block, 0, 0), value << 5 | value >> 6);
}

static void astc_spreads_its_weight_grid(void **state)
{
    (void)state;
    /* A 4x4 grid of 2-bit weights, greys 16 and 240, and only the last weight set. */
    uint8_t block[16] = {0x42};
    put_bits(block, 17, 16, 240 << 8 | 16);
    put_bits(block, 96, 2, 3);
    assert_int_equal(texel(VK_FORMAT_ASTC_12x10_SRGB_BLOCK, block, 0, 0), 0xff101010);
    assert_int_equal(texel(VK_FORMAT_ASTC_12x10_SRGB_BLOCK, block, 11, 9), 0xfff0f0f0);
}

static void astc_void_extents_and_errors(void **state)
{
    (void)state;
    const uint64_t constant[2] = {0xfffffffffffffdfc, 0xffff000040008000}, reserved[2] = {0};
    assert_int_equal(texel(VK_FORMAT_ASTC_6x6_UNORM_BLOCK, constant, 5, 5), 0x3c00000034003800);
    assert_int_equal(texel(VK_FORMAT_ASTC_6x6_SRGB_BLOCK, reserved, 0, 0), 0xffff00ff);
}

static _Thread_local bool is_out_of_memory;

void *real_calloc(size_t count, size_t size_B) __asm__("__real_calloc");
void *wrap_calloc(size_t count, size_t size_B) __asm__("__wrap_calloc");
void *wrap_calloc(size_t count, size_t size_B)
{
    return is_out_of_memory ? NULL : real_calloc(count, size_B);
}

static void *decode_red_and_blue(void *texels)
{
    static const uint16_t blocks[2][4] = {{0xf800}, {0x001f}};
    is_out_of_memory = true;
    tp_decode_texels(tp_format_get(VK_FORMAT_BC1_RGBA_UNORM_BLOCK), (const uint8_t *)blocks,
                     (uint32_t[]){0, 8, 0}, (uint32_t[3]){0}, 3, texels);
    return NULL;
}

static void a_thread_without_memory_does_without_a_cache(void **state)
{
    (void)state;
    uint64_t texels[3];
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, decode_red_and_blue, texels), 0);
    pthread_join(thread, NULL);
    assert_memory_equal(texels, ((uint64_t[]){0xff0000ff, 0xffff0000, 0xff0000ff}), sizeof(texels));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bc1_has_four_colours_or_three),
        cmocka_unit_test(bc4_interpolates_at_full_precision),
        cmocka_unit_test(bc6h_spans_the_finite_halves),
        cmocka_unit_test(bc7_interpolates_with_low_bits),
        cmocka_unit_test(etc2_modifies_each_half),
        cmocka_unit_test(eac_widens_eleven_bits),
        cmocka_unit_test(astc_spreads_its_weight_grid),
        cmocka_unit_test(astc_void_extents_and_errors),
        cmocka_unit_test(a_thread_without_memory_does_without_a_cache),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
