/* Integer helpers. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TP_ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define TP_MIN(a, b) ((a) < (b) ? (a) : (b))
#define TP_MAX(a, b) ((a) > (b) ? (a) : (b))
#define TP_CLAMP(value, low, high) TP_MIN(TP_MAX(value, low), high)

/* For code whose speed depends on being specialised for its arguments. */
#define TP_ALWAYS_INLINE static inline __attribute__((always_inline))

/* Compiles a function a second time for newer processors; the loader picks one. It does so before a
 * sanitizer is ready. */
#if defined(__x86_64__) && !defined(TP_SANITIZED)
#define TP_FOR_EACH_PROCESSOR __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define TP_FOR_EACH_PROCESSOR
#endif

/* Visits the index of each set bit of a mask of up to 64 bits, lowest first. */
#define TP_FOR_EACH_BIT(index, mask)                                                \
    for (uint64_t index##_rest = (mask), (index) = 0;                               \
         index##_rest && ((index) = (uint64_t)__builtin_ctzll(index##_rest), true); \
         index##_rest &= index##_rest - 1)

static inline uint64_t tp_div_round_up(uint64_t value, uint64_t divisor)
{
    return (value + divisor - 1) / divisor;
}

static inline uint64_t tp_round_up(uint64_t value, uint64_t multiple)
{
    return tp_div_round_up(value, multiple) * multiple;
}

static inline bool tp_is_power_of_two(uint64_t value)
{
    return value && !(value & (value - 1));
}

/* A mask of the lowest `count` bits, for 0 to 64. */
static inline uint64_t tp_low_bits(uint32_t count)
{
    return count >= 64 ? UINT64_MAX : (UINT64_C(1) << count) - 1;
}

static inline uint32_t tp_bit_count(uint64_t mask)
{
    return (uint32_t)__builtin_popcountll(mask);
}
