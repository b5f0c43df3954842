/* The generated elementary functions against libm, within the precision that Vulkan asks for. */
#include "jit_harness.h"

#include "jit/llvm/math.h"
#include "util/bits.h"

#include <math.h>

enum {
    LANES = 8,
    SAMPLES = 20000
};

typedef LLVMValueRef (*unary_fn)(struct tp_builder *, LLVMValueRef);
typedef LLVMValueRef (*binary_fn)(struct tp_builder *, LLVMValueRef, LLVMValueRef);

/* The code computes a vector of results, and after it a scalar one. */
static struct tp_code compile(void **state, unary_fn unary, binary_fn binary)
{
    struct tp_builder builder, *b = &builder;
    assert_true(tp_module_begin(b, *state, "math", LANES, 3));
    for (uint32_t i = 0; i < 2; i++) {
        LLVMTypeRef type = i ? b->f32 : tp_vector_type(b, b->f32);
        LLVMValueRef x = tp_load(b, type, tp_parameter(b, 1));
        LLVMValueRef y = tp_load(b, type, tp_parameter(b, 2));
        tp_store(b, unary ? unary(b, x) : binary(b, x, y),
                 tp_offset(b, tp_parameter(b, 0), tp_i32(b, (int64_t)i * LANES * 4)));
    }
    struct tp_code code;
    assert_true(tp_module_finish(b, &code));
    return code;
}

static double evaluate(const struct tp_code *code, double x, double y)
{
    float xs[LANES] = {(float)x}, ys[LANES] = {(float)y}, results[LANES + 1];
    ((void (*)(float *, const float *, const float *))code->entry)(results, xs, ys);
    assert_true(results[0] == results[LANES] || (isnan(results[0]) && isnan(results[LANES])));
    return results[0];
}

static double ulp(double value)
{
    return ldexp(1, TP_MAX(ilogb(value), -126) - 23);
}

static void expect_at(double x, double actual, double expected, double tolerance)
{
    if (!(fabs(actual - expected) <= tolerance))
        fail_msg("at %.9g: %.9g, expected %.9g within %.3g", x, actual, expected, tolerance);
}

static void sine_and_cosine(void **state)
{
    struct tp_code sine = compile(state, tp_sin, NULL), cosine = compile(state, tp_cos, NULL);
    uint32_t seed = 1;
    for (uint32_t i = 0; i < SAMPLES; i++) {
        double x = (float)random_between(&seed, -1000, 1000);
        expect_at(x, evaluate(&sine, x, 0), sin(x), 1e-6);
        expect_at(x, evaluate(&cosine, x, 0), cos(x), 1e-6);
    }
    assert_true(evaluate(&sine, 0, 0) == 0);
    assert_true(evaluate(&cosine, 0, 0) == 1);
    assert_true(fabs(evaluate(&sine, 1e30f, 0)) <= 1 && fabs(evaluate(&cosine, -1e30f, 0)) <= 1);
    assert_true(isnan(evaluate(&sine, INFINITY, 0)) && isnan(evaluate(&cosine, NAN, 0)));
    tp_code_release(&sine);
    tp_code_release(&cosine);
}

static void inverse_trigonometry(void **state)
{
    struct tp_code codes[] = {compile(state, NULL, tp_atan2), compile(state, tp_asin, NULL),
                              compile(state, tp_acos, NULL)};
    uint32_t seed = 2;
    for (uint32_t i = 0; i < SAMPLES; i++) {
        double y = i < 3 ? (float)i - 1 : (float)random_between(&seed, -1, 1);
        double x = (float)(random_between(&seed, -1, 1) * exp2(random_between(&seed, -20, 20)));
        const double expected[] = {atan2(y, x), asin(y), acos(y)};
        for (size_t j = 0; j < TP_ARRAY_SIZE(codes); j++)
            expect_at(y, evaluate(&codes[j], y, x), expected[j], 128 * ulp(expected[j]));
    }
    expect_at(1, evaluate(&codes[0], INFINITY, 1), M_PI_2, 1e-7);
    assert_true(isnan(evaluate(&codes[1], 2, 0)));
    for (size_t j = 0; j < TP_ARRAY_SIZE(codes); j++)
        tp_code_release(&codes[j]);
}

static void exponential(void **state)
{
    struct tp_code code = compile(state, tp_exp2, NULL);
    uint32_t seed = 3;
    for (uint32_t i = 0; i < SAMPLES; i++) {
        double x = (float)(i % 2 ? random_between(&seed, -126, 128) : random_between(&seed, -1, 1));
        expect_at(x, evaluate(&code, x, 0), exp2(x), 3 * ulp(exp2(x)));
    }
    for (int i = -126; i < 128; i++)
        assert_true(evaluate(&code, (float)i, 0) == ldexpf(1, i));
    assert_true(evaluate(&code, -INFINITY, 0) == 0 && evaluate(&code, -200, 0) == 0);
    assert_true(evaluate(&code, INFINITY, 0) == INFINITY && evaluate(&code, 128, 0) == INFINITY);
    assert_true(isnan(evaluate(&code, NAN, 0)));
    tp_code_release(&code);
}

static void logarithm(void **state)
{
    struct tp_code code = compile(state, tp_log2, NULL);
    uint32_t seed = 4;
    for (uint32_t i = 0; i < SAMPLES; i++) {
        double x =
            (float)exp2(i % 2 ? random_between(&seed, -126, 127) : random_between(&seed, -3, 3));
        expect_at(x, evaluate(&code, x, 0), log2(x),
                  x >= 0.5 && x <= 2 ? 0x1p-21 : 3 * ulp(log2(x)));
    }
    for (int i = -126; i < 128; i++)
        assert_true(evaluate(&code, ldexpf(1, i), 0) == (float)i);
    assert_true(evaluate(&code, 0, 0) == -INFINITY && evaluate(&code, INFINITY, 0) == INFINITY);
    assert_true(isnan(evaluate(&code, -1, 0)) && isnan(evaluate(&code, NAN, 0)));
    tp_code_release(&code);
}

static void power(void **state)
{
    struct tp_code code = compile(state, NULL, tp_pow);
    uint32_t seed = 5;
    for (uint32_t i = 0; i < SAMPLES; i++) {
        double x = (float)random_between(&seed, 0.01, 4), y = (float)random_between(&seed, -8, 8);
        expect_at(x, evaluate(&code, x, y), pow(x, y), 64 * ulp(pow(x, y)));
    }
    assert_true(evaluate(&code, 0, 0.5f) == 0 && evaluate(&code, 1, 99) == 1);
    assert_true(evaluate(&code, 2, 10) == 1024 && evaluate(&code, 7, 0) == 1);
    tp_code_release(&code);
}

static LLVMValueRef through_half(struct tp_builder *b, LLVMValueRef x)
{
    return tp_half_to_float(b, tp_float_to_half(b, x));
}

/* LLVM's own conversions and fma are library calls on processors that lack them. */
static LLVMValueRef through_library_calls(struct tp_builder *b, LLVMValueRef x, LLVMValueRef y)
{
    LLVMTypeRef type = LLVMTypeOf(x);
    x = tp_intrinsic(b, "llvm.fma", &type, 1, (LLVMValueRef[]){x, y, y}, 3);
    x = tp_binary(b, LLVMFRem, x, tp_f32(b, 4));
    return tp_cast(b, LLVMFPExt, tp_cast(b, LLVMFPTrunc, x, b->f16), b->f32);
}

static void halves_round_to_nearest_even(void **state)
{
    struct tp_code code = compile(state, through_half, NULL);
    for (uint32_t bits = 0; bits < 0x7bff; bits++) {
        float low = (float)minifloat_value(bits, 10), high = (float)minifloat_value(bits + 1, 10);
        float middle = (low + high) / 2;
        assert_true(evaluate(&code, -low, 0) == -low);
        assert_true(evaluate(&code, nextafterf(middle, 0), 0) == low);
        assert_true(evaluate(&code, middle, 0) == (bits % 2 ? high : low));
    }
    assert_true(evaluate(&code, 65520, 0) == INFINITY && isnan(evaluate(&code, NAN, 0)));
    tp_code_release(&code);
}

static void library_calls_resolve(void **state)
{
    struct tp_code code = compile(state, NULL, through_library_calls);
    assert_true(evaluate(&code, 2.5f, 1.5f) == 1.25f);
    tp_code_release(&code);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sine_and_cosine),
        cmocka_unit_test(inverse_trigonometry),
        cmocka_unit_test(exponential),
        cmocka_unit_test(logarithm),
        cmocka_unit_test(power),
        cmocka_unit_test(halves_round_to_nearest_even),
        cmocka_unit_test(library_calls_resolve),
    };
    return run_on_each_instruction_set(tests, TP_ARRAY_SIZE(tests));
}
