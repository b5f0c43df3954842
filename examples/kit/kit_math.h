/* Just enough arithmetic to make procedural scenes. */
#pragma once

#include <math.h>
#include <stdint.h>

#define KIT_PI 3.14159265f

struct vec3 {
    float x, y, z;
};

static inline struct vec3 vec3(float x, float y, float z)
{
    return (struct vec3){x, y, z};
}

static inline struct vec3 vec3_scale(struct vec3 a, float factor)
{
    return vec3(a.x * factor, a.y * factor, a.z * factor);
}

static inline struct vec3 vec3_sub(struct vec3 a, struct vec3 b)
{
    return vec3(a.x - b.x, a.y - b.y, a.z - b.z);
}

static inline struct vec3 vec3_cross(struct vec3 a, struct vec3 b)
{
    return vec3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

static inline struct vec3 vec3_normalize(struct vec3 a)
{
    return vec3_scale(a, 1.0f / sqrtf(a.x * a.x + a.y * a.y + a.z * a.z));
}

static inline float kit_mix(float from, float to, float t)
{
    return from + (to - from) * t;
}

static inline struct vec3 vec3_mix(struct vec3 from, struct vec3 to, float t)
{
    return vec3(kit_mix(from.x, to.x, t), kit_mix(from.y, to.y, t), kit_mix(from.z, to.z, t));
}

static inline float kit_saturate(float value)
{
    return fminf(fmaxf(value, 0.0f), 1.0f);
}

/* Scatters the integers over [0, 1), alike on every machine. */
static inline float kit_hash(uint32_t key)
{
    for (int round = 0; round < 3; round++)
        key = (key ^ key >> 15) * 0x9e3779b1u + 1;
    return (float)(key >> 8) / (float)(1 << 24);
}

/* The next number of a sequence, in [low, high). */
static inline float kit_random(uint32_t *seed, float low, float high)
{
    return kit_mix(low, high, kit_hash((*seed)++));
}

/* For finite values. */
static inline float kit_half_to_float(uint32_t bits)
{
    const int exponent = (int)(bits >> 10 & 31);
    const float mantissa = (float)(bits & 1023);
    const float size = exponent ? ldexpf(1024 + mantissa, exponent - 25) : ldexpf(mantissa, -24);
    return bits & 0x8000 ? -size : size;
}

static inline uint32_t kit_divide_up(uint32_t value, uint32_t divisor)
{
    return (value + divisor - 1) / divisor;
}
