#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_shader_explicit_arithmetic_types : require

#include "rows.glsl"

layout(binding = 0, std430) readonly buffer Bytes { uint8_t bytes[]; };
layout(binding = 0, std430) readonly buffer Shorts { int16_t shorts[]; };
layout(binding = 0, std430) readonly buffer Longs { uint64_t longs[]; };

uint fold(uint64_t value)
{
    return uint(value) + 31 * uint(value >> 32);
}

void main()
{
    uint a = word(0), b = word(1);
    uint64_t p = pack64(uvec2(word(2), a)), q = pack64(uvec2(word(3), b));
    float16_t half_a = float16_t(int8_t(a)) * 0.125hf, half_b = float16_t(float(int8_t(b)) / 8);
#include "sized_types.rows"
}
