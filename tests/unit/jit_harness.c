#include "jit_harness.h"

#include "util/bits.h"

#include <math.h>

static struct tp_settings settings;

static int create_compiler(void **state)
{
    *state = tp_jit_create(&settings);
    return *state ? 0 : -1;
}

static int destroy_compiler(void **state)
{
    tp_jit_destroy(*state);
    return 0;
}

int run_on_each_instruction_set(const struct CMUnitTest *tests, size_t count)
{
    static const struct {
        const char *name;
        uint32_t debug;
    } sets[] = {{"native", 0}, {"avx2", TP_DEBUG_AVX2}, {"sse4", TP_DEBUG_SSE4}};

    int failures = 0;
    for (size_t i = 0; i < TP_ARRAY_SIZE(sets); i++) {
        settings.debug = sets[i].debug | TP_DEBUG_VERIFY;
        failures +=
            _cmocka_run_group_tests(sets[i].name, tests, count, create_compiler, destroy_compiler);
    }
    return failures;
}

uint32_t next_random(uint32_t *seed)
{
    *seed += 0x9e3779b9u;
    uint32_t mixed = (*seed ^ *seed >> 16) * 0x85ebca6bu;
    mixed = (mixed ^ mixed >> 13) * 0xc2b2ae35u;
    return mixed ^ mixed >> 16;
}

double random_between(uint32_t *seed, double low, double high)
{
    return low + (high - low) * next_random(seed) / 0x1p32;
}

double srgb_to_linear(double encoded)
{
    return encoded <= 0.04045 ? encoded / 12.92 : pow((encoded + 0.055) / 1.055, 2.4);
}

double minifloat_value(uint32_t bits, uint32_t mantissa_bits)
{
    int exponent = (int)(bits >> mantissa_bits & 31);
    double fraction = ldexp((double)(bits & tp_low_bits(mantissa_bits)), -(int)mantissa_bits);
    if (exponent == 31)
        return fraction > 0 ? NAN : INFINITY;
    return exponent ? ldexp(1 + fraction, exponent - 15) : ldexp(fraction, -14);
}
