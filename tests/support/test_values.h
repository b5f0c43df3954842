/* Seeded inputs, and comparisons whose message says which value was wrong. */
#pragma once

#include "test_support.h"

/* The next number of a sequence that is alike on every machine. */
uint32_t test_random(uint32_t *seed);
uint32_t test_random_below(uint32_t *seed, uint32_t limit);
/* They last as long as the kit. */
uint32_t *test_random_words(struct kit *kit, uint32_t seed, size_t count);

uint32_t test_float_bits(float value);
float test_float_from(uint32_t bits);
double test_srgb_to_linear(double encoded);
double test_clamp(double value, double low, double high);

/* assert_word(texels[i], 7, "texel %u", i) */
void assert_word(uint32_t actual, uint32_t expected, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void assert_near(double actual, double expected, double tolerance, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
