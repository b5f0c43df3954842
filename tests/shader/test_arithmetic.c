/* Operators and GLSL.std.450 on scalars of every size. The tables are in glsl/. */
#include "rows.h"

#include <stdlib.h>

#include "floats.comp.h"
#include "integers.comp.h"
#include "sized_types.comp.h"

static uint32_t low_bits(uint32_t count)
{
    return (uint32_t)((UINT64_C(1) << count) - 1);
}

static int32_t sign_extend(uint32_t bits, uint32_t count)
{
    return count ? (int32_t)(bits << (32 - count)) >> (32 - count) : 0;
}

static int highest_bit(uint32_t bits)
{
    return bits ? 31 - __builtin_clz(bits) : -1;
}

static uint32_t reversed(uint32_t bits)
{
    uint32_t result = 0;
    for (uint32_t i = 0; i < 32; i++)
        result = result << 1 | (bits >> i & 1);
    return result;
}

static int64_t floored_modulus(int64_t dividend, int64_t divisor)
{
    return (dividend % divisor + divisor) % divisor;
}

static uint32_t fold(uint64_t value)
{
    return (uint32_t)value + 31 * (uint32_t)(value >> 32);
}

static double hermite(double t)
{
    return t * t * (3 - 2 * t);
}

/* Every pair of the edge values as the first two arguments, and then random bits. */
static const uint32_t *edge_arguments(struct kit *kit)
{
    static const uint32_t edges[] = {
        0,      1,          2,          31,         32,         0x7f,       0x80,       0x8000,
        0xffff, 0x7f800000, 0x7fffffff, 0x80000000, 0x80000001, 0xff800000, 0xfffffffe, 0xffffffff};
    const size_t count = KIT_COUNT(edges);
    uint32_t *words = test_random_words(kit, 7, (size_t)ROWS_INVOCATIONS * ROWS_ARGUMENTS);
    for (size_t i = 0; i < count * count; i++) {
        uint32_t *arguments = &words[i * ROWS_ARGUMENTS];
        arguments[0] = edges[i / count];
        arguments[1] = edges[i % count];
        if (i % 5 == 0) {
            /* A field of the whole word, or a 64-bit operand with an empty half. */
            arguments[2] = 0;
            arguments[3] = i % 2 ? 32 : 0;
        }
    }
    return words;
}

static void expect_integers(struct rows *rows)
{
    const uint32_t a = rows->arguments[0], b = rows->arguments[1], c = rows->arguments[2];
    const int32_t i = (int32_t)a, j = (int32_t)b;
    const uint32_t shift = c & 31, count = (uint32_t)fmin(rows->arguments[3] % 33, 32 - shift);
#include "glsl/integers.rows"
}

static void integers(void **state)
{
    assert_rows(*state, &(struct rows_params){.shader = &integers_comp,
                                              .expect = expect_integers,
                                              .arguments = edge_arguments(*state)});
}

static void expect_sized_types(struct rows *rows)
{
    const uint32_t a = rows->arguments[0], b = rows->arguments[1];
    const uint64_t p = (uint64_t)a << 32 | rows->arguments[2];
    const uint64_t q = (uint64_t)b << 32 | rows->arguments[3];
    const double half_a = sign_extend(a, 8) / 8.0, half_b = sign_extend(b, 8) / 8.0;
#include "glsl/sized_types.rows"
}

static void types_of_8_16_and_64_bits(void **state)
{
    assert_rows(*state, &(struct rows_params){.shader = &sized_types_comp,
                                              .expect = expect_sized_types,
                                              .arguments = edge_arguments(*state)});
}

static void expect_floats(struct rows *rows)
{
    const double x = rows_real(rows, 0), y = rows_real(rows, 1), z = rows_real(rows, 2);
    const double unit = rows_real(rows, 3) / 4, positive = (float)(fabs(rows_real(rows, 4)) + 0.25);
    const uint32_t bits = (rows->arguments[5] + rows->index) * 0x9e3779b1u;
    int exponent;
#include "glsl/floats.rows"
}

static void floats(void **state)
{
    assert_rows(*state, &(struct rows_params){.shader = &floats_comp,
                                              .expect = expect_floats,
                                              .arguments = rows_random_floats(*state, -4, 4)});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(integers),
        KIT_TEST(types_of_8_16_and_64_bits),
        KIT_TEST(floats),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
