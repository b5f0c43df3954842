#include "test_values.h"

#include <stdio.h>
#include <string.h>

uint32_t test_random(uint32_t *seed)
{
    uint32_t mixed = *seed += 0x9e3779b9u;
    for (int round = 0; round < 3; round++)
        mixed = (mixed ^ mixed >> 16) * 0x2c9277b5u;
    return mixed ^ mixed >> 15;
}

uint32_t test_random_below(uint32_t *seed, uint32_t limit)
{
    return (uint32_t)((uint64_t)test_random(seed) * limit >> 32);
}

uint32_t *test_random_words(struct kit *kit, uint32_t seed, size_t count)
{
    uint32_t *words = kit_alloc(kit, count * sizeof(*words));
    for (size_t i = 0; i < count; i++)
        words[i] = test_random(&seed);
    return words;
}

uint32_t test_float_bits(float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof(bits));
    return bits;
}

float test_float_from(uint32_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof(value));
    return value;
}

double test_srgb_to_linear(double encoded)
{
    return encoded <= 0.04045 ? encoded / 12.92 : pow((encoded + 0.055) / 1.055, 2.4);
}

double test_clamp(double value, double low, double high)
{
    return fmin(fmax(value, low), high);
}

static void print_subject(const char *format, va_list arguments)
{
    char subject[256];
    vsnprintf(subject, sizeof(subject), format, arguments);
    print_error("%s: ", subject);
}

void assert_word(uint32_t actual, uint32_t expected, const char *format, ...)
{
    if (actual == expected)
        return;
    va_list arguments;
    va_start(arguments, format);
    print_subject(format, arguments);
    va_end(arguments);
    fail_msg("0x%x, not 0x%x", actual, expected);
}

void assert_near(double actual, double expected, double tolerance, const char *format, ...)
{
    if (fabs(actual - expected) <= tolerance)
        return;
    va_list arguments;
    va_start(arguments, format);
    print_subject(format, arguments);
    va_end(arguments);
    fail_msg("%.9g, not %.9g", actual, expected);
}
