#include "trace/picture.h"

#include <math.h>
#include <png.h>
#include <string.h>

const struct tp_format *format_of(const struct attachment *attachment)
{
    const struct tp_attachment_record *record = &attachment->record;
    const struct tp_format *format =
        record->format < INT32_MAX ? tp_format_get((VkFormat)record->format) : NULL;
    bool is_plain = format && !format->compression && tp_bit_count(format->aspects) == 1;
    return is_plain && format->block_B == record->texel_B ? format : NULL;
}

static uint32_t field_of(const uint8_t *texel, struct tp_channel channel)
{
    uint64_t bits = 0;
    memcpy(&bits, texel + channel.shift / 8, tp_div_round_up(channel.shift % 8 + channel.bits, 8));
    return (uint32_t)(bits >> channel.shift % 8 & tp_low_bits(channel.bits));
}

/* Every float narrower than 32 bits has five bits of exponent. Infinity comes out merely large. */
static float float_of(uint32_t field, uint32_t bits, bool is_signed)
{
    float value;
    if (bits >= 32) {
        memcpy(&value, &field, sizeof(value));
        return value;
    }
    int mantissa_bits = (int)bits - 5 - is_signed;
    int exponent = (int)(field >> mantissa_bits & 31);
    uint64_t mantissa = (field & tp_low_bits(mantissa_bits)) | (exponent ? 1u << mantissa_bits : 0);
    value = ldexpf((float)mantissa, TP_MAX(exponent, 1) - 15 - mantissa_bits);
    return is_signed && field >> (bits - 1) ? -value : value;
}

static float value_of(const struct tp_format *format, const uint8_t *texel, uint32_t index)
{
    struct tp_channel channel = format->channels[index];
    if (!channel.bits)
        return 0;
    uint32_t field = field_of(texel, channel);
    int64_t sign = INT64_C(1) << (channel.bits - 1);
    float signed_field = (float)(((int64_t)field ^ sign) - sign);
    switch (format->numeric) {
    case TP_NUMERIC_UNORM:
    case TP_NUMERIC_SRGB:
        return (float)field / (float)tp_low_bits(channel.bits);
    case TP_NUMERIC_SNORM:
        return 0.5f + 0.5f * signed_field / (float)sign;
    case TP_NUMERIC_SINT:
    case TP_NUMERIC_SSCALED:
        return signed_field;
    case TP_NUMERIC_UFLOAT:
    case TP_NUMERIC_SFLOAT:
        return float_of(field, channel.bits, format->numeric == TP_NUMERIC_SFLOAT);
    default:
        return (float)field;
    }
}

struct shading {
    float low, high;
    bool is_linear_light;
};

static struct shading choose_shading(const struct tp_format *format, const uint8_t *slice,
                                     size_t count)
{
    bool is_float = format->numeric == TP_NUMERIC_SFLOAT || format->numeric == TP_NUMERIC_UFLOAT;
    bool is_lone = !format->channels[1].bits;
    if (!tp_format_is_integer(format) && format->aspects == VK_IMAGE_ASPECT_COLOR_BIT &&
        !(is_float && is_lone))
        return (struct shading){0, 1, is_float};

    struct shading shading = {INFINITY, -INFINITY, false};
    for (size_t i = 0; i < count; i++) {
        for (uint32_t channel = 0; channel < 3 && format->channels[channel].bits; channel++) {
            float value = value_of(format, slice + i * format->block_B, channel);
            /* Undefined contents are huge as a float, and would flatten all else. */
            if (fabsf(value) < 1e20f) {
                shading.low = fminf(shading.low, value);
                shading.high = fmaxf(shading.high, value);
            }
        }
    }
    return shading.low < shading.high ? shading : (struct shading){0, 1, false};
}

static uint8_t shade(struct shading shading, float value)
{
    float level = fminf(fmaxf((value - shading.low) / (shading.high - shading.low), 0), 1);
    if (shading.is_linear_light)
        level = level < 0.0031308f ? 12.92f * level : 1.055f * powf(level, 1 / 2.4f) - 0.055f;
    return (uint8_t)lroundf(level * 255);
}

struct picture picture_of_slice(const struct pass *pass, const struct attachment *attachment,
                                const uint8_t *slice)
{
    struct picture picture = {(uint32_t)pass->record.width, (uint32_t)pass->record.height, NULL};
    size_t count = (size_t)picture.width * picture.height;
    picture.rgb = allocate(count, 3);
    const struct tp_format *format = format_of(attachment);
    if (!format)
        return picture;

    struct shading shading = choose_shading(format, slice, count);
    bool is_grey = !format->channels[1].bits;
    for (size_t i = 0; i < count; i++) {
        for (uint32_t channel = 0; channel < 3; channel++) {
            picture.rgb[3 * i + channel] = shade(
                shading, value_of(format, slice + i * format->block_B, is_grey ? 0 : channel));
        }
    }
    return picture;
}

void add_png(struct tp_bytes *bytes, struct picture picture)
{
    png_image image = {
        .version = PNG_IMAGE_VERSION,
        .width = picture.width,
        .height = picture.height,
        .format = PNG_FORMAT_RGB,
    };
    png_alloc_size_t room_B = PNG_IMAGE_PNG_SIZE_MAX(image);
    png_alloc_size_t size_B = room_B;
    void *room = tp_bytes_grow(bytes, room_B);
    require_whole(bytes);
    if (!png_image_write_to_memory(&image, room, &size_B, 0, picture.rgb, 0, NULL))
        fail("cannot make a picture: %s", image.message);
    bytes->size_B -= room_B - size_B;
}
