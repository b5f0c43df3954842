/* Packing and unpacking of texels against the specification's formulas. */
#include "jit_harness.h"

#include "format/format.h"
#include "jit/texel_codec.h"
#include "util/bits.h"

#include <math.h>
#include <string.h>

/* Not a multiple of any lane count, so that the last texels take the short way. */
enum {
    COUNT = 1021,
    GUARD = 0xa5
};

static const VkFormat formats[] = {
    VK_FORMAT_R4G4_UNORM_PACK8,
    VK_FORMAT_R5G6B5_UNORM_PACK16,
    VK_FORMAT_A1R5G5B5_UNORM_PACK16,
    VK_FORMAT_R8G8B8_SNORM,
    VK_FORMAT_R8G8B8A8_UNORM,
    VK_FORMAT_B8G8R8A8_SRGB,
    VK_FORMAT_R8G8B8A8_SINT,
    VK_FORMAT_A2B10G10R10_UNORM_PACK32,
    VK_FORMAT_A2R10G10B10_SNORM_PACK32,
    VK_FORMAT_A2B10G10R10_UINT_PACK32,
    VK_FORMAT_R16G16_SSCALED,
    VK_FORMAT_R16G16B16_UNORM,
    VK_FORMAT_R16G16B16A16_SFLOAT,
    VK_FORMAT_R32G32B32_UINT,
    VK_FORMAT_R32G32B32A32_SINT,
    VK_FORMAT_B10G11R11_UFLOAT_PACK32,
    VK_FORMAT_X8_D24_UNORM_PACK32,
    VK_FORMAT_S8_UINT,
};

static uint32_t field_of(const uint8_t *texel, struct tp_channel channel)
{
    uint32_t field = 0;
    for (uint32_t i = 0, bit = channel.shift; i < channel.bits; i++, bit++)
        field |= (uint32_t)(texel[bit / 8] >> bit % 8 & 1) << i;
    return field;
}

static double value_of(const struct tp_format *format, uint32_t channel, uint32_t field)
{
    uint32_t bits = format->channels[channel].bits;
    if (!bits)
        return channel == 3;
    double range = ldexp(1, (int)bits), unorm = field / (range - 1);
    double as_signed = field >= range / 2 ? field - range : field;
    switch (format->numeric) {
    case TP_NUMERIC_SRGB:
        return channel == 3 ? unorm : srgb_to_linear(unorm);
    case TP_NUMERIC_UNORM:
        return unorm;
    case TP_NUMERIC_SNORM:
        return fmax(as_signed / (range / 2 - 1), -1);
    case TP_NUMERIC_SSCALED:
    case TP_NUMERIC_SINT:
        return as_signed;
    case TP_NUMERIC_UFLOAT:
        return minifloat_value(field, bits - 5);
    case TP_NUMERIC_SFLOAT:
        return minifloat_value(field, 10) * (field >> 15 ? -1 : 1);
    default:
        return field;
    }
}

static double component_of(const struct tp_format *format, VkClearColorValue color, uint32_t i)
{
    if (format->numeric == TP_NUMERIC_UINT)
        return color.uint32[i];
    return format->numeric == TP_NUMERIC_SINT ? (double)color.int32[i] : color.float32[i];
}

static bool is_near(double actual, double expected, double tolerance)
{
    return actual == expected || fabs(actual - expected) <= tolerance ||
           (isnan(actual) && isnan(expected));
}

static void check_round_trip(struct tp_jit *jit, const struct tp_format *format)
{
    static uint8_t texels[COUNT * 16], repacked[COUNT * 16 + 1];
    static VkClearColorValue colors[COUNT];
    uint32_t seed = format->vk;
    for (size_t i = 0; i < sizeof(texels); i++)
        texels[i] = i < format->block_B ? 0xff : (uint8_t)next_random(&seed);
    memset(repacked, GUARD, sizeof(repacked));

    const struct tp_texel_codec *codec = tp_texel_codec_get(jit, format->vk);
    assert_non_null(codec);
    codec->unpack(colors, texels, COUNT);
    codec->pack(repacked, colors, COUNT);
    assert_int_equal(repacked[(size_t)COUNT * format->block_B], GUARD);

    for (size_t i = 0; i < (size_t)COUNT * 4; i++) {
        uint32_t channel = i % 4;
        size_t at_B = i / 4 * format->block_B;
        double expected =
            value_of(format, channel, field_of(&texels[at_B], format->channels[channel]));
        double actual = component_of(format, colors[i / 4], channel);
        double tolerance = format->numeric == TP_NUMERIC_SRGB ? 3e-5 * sqrt(expected) : 1e-7;
        if (!is_near(actual, expected, expected == 1 ? 0 : tolerance))
            fail_msg("%s unpacks %.9g, expected %.9g", format->name, actual, expected);
        double kept =
            value_of(format, channel, field_of(&repacked[at_B], format->channels[channel]));
        if (!is_near(kept, expected, 0))
            fail_msg("%s packs %.9g as %.9g", format->name, expected, kept);
    }
}

static void unpacking_follows_the_formulas_and_packing_undoes_it(void **state)
{
    for (size_t i = 0; i < TP_ARRAY_SIZE(formats); i++)
        check_round_trip(*state, tp_format_get(formats[i]));
}

static void every_core_format_without_64_bit_channels_is_known(void **state)
{
    (void)state;
    for (VkFormat vk = VK_FORMAT_R4G4_UNORM_PACK8; vk <= VK_FORMAT_ASTC_12x12_SRGB_BLOCK; vk++) {
        bool is_wide = vk >= VK_FORMAT_R64_UINT && vk <= VK_FORMAT_R64G64B64A64_SFLOAT;
        assert_int_equal(tp_format_get(vk) != NULL, !is_wide);
    }
}

static uint32_t pack(void **state, VkFormat format, VkClearColorValue color)
{
    uint32_t word = 0;
    tp_texel_codec_get(*state, format)->pack(&word, &color, 1);
    return word;
}

#define FLOATS(...) ((VkClearColorValue){.float32 = {__VA_ARGS__}})

static void channels_lie_where_the_name_says(void **state)
{
    assert_int_equal(pack(state, VK_FORMAT_B8G8R8A8_UNORM, FLOATS(1, 0, 0.2f, 0)), 0x00ff0033);
    assert_int_equal(pack(state, VK_FORMAT_B5G5R5A1_UNORM_PACK16, FLOATS(1, 0, 0, 0)), 0x003e);
    assert_int_equal(pack(state, VK_FORMAT_A4B4G4R4_UNORM_PACK16, FLOATS(1, 0, 0.2f, 0.4f)),
                     0x630f);
    assert_int_equal(pack(state, VK_FORMAT_B10G11R11_UFLOAT_PACK32, FLOATS(1, 0, 1, 0)),
                     15u << 6 | 15u << 27);
}

static void packing_clamps(void **state)
{
    assert_int_equal(pack(state, VK_FORMAT_R8G8B8A8_UNORM, FLOATS(-1, 2, NAN, INFINITY)),
                     0xff00ff00);
    assert_int_equal(pack(state, VK_FORMAT_R8G8B8_SNORM, FLOATS(-2, 2, 0, 0)), 0x007f81);
    assert_int_equal(pack(state, VK_FORMAT_B10G11R11_UFLOAT_PACK32, FLOATS(1e9f, -1, INFINITY, 0)),
                     0x7bfu | 31u << 27);
}

static void packing_rounds_to_nearest(void **state)
{
    uint32_t seed = 1;
    for (uint32_t i = 0; i < 50000; i++) {
        float x = (float)pow(random_between(&seed, 0, 1), 2);
        double encoded = x <= 0.0031308 ? 12.92 * x : 1.055 * pow(x, 1 / 2.4) - 0.055;
        uint32_t word = pack(state, VK_FORMAT_B8G8R8A8_SRGB, FLOATS(0, 0, x, x));
        assert_true(is_near(word & 0xff, encoded * 255, 0.54));
        assert_true(is_near(word >> 24, x * 255.0, 0.50001));
    }
}

static void shared_exponents(void **state)
{
    const VkFormat format = VK_FORMAT_E5B9G9R9_UFLOAT_PACK32;
    /* 1 is 256 * 2^(16 - 24); just under 2 rounds up into the next exponent. */
    uint32_t word = pack(state, format, FLOATS(1, 0.5f, -3, 0));
    assert_int_equal(word, 16u << 27 | 128 << 9 | 256);
    assert_int_equal(pack(state, format, FLOATS(0, 0, 1.9999f, 0)), 17u << 27 | 256 << 18);

    VkClearColorValue color;
    tp_texel_codec_get(*state, format)->unpack(&color, &word, 1);
    const float expected[] = {1, 0.5f, 0, 1};
    assert_memory_equal(color.float32, expected, sizeof(expected));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(unpacking_follows_the_formulas_and_packing_undoes_it),
        cmocka_unit_test(every_core_format_without_64_bit_channels_is_known),
        cmocka_unit_test(channels_lie_where_the_name_says),
        cmocka_unit_test(packing_clamps),
        cmocka_unit_test(packing_rounds_to_nearest),
        cmocka_unit_test(shared_exponents),
    };
    return run_on_each_instruction_set(tests, TP_ARRAY_SIZE(tests));
}
