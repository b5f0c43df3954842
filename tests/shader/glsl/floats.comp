#version 450
#extension GL_GOOGLE_include_directive : require

#include "rows.glsl"

void main()
{
    float x = real(0), y = real(1), z = real(2), unit = real(3) / 4, whole;
    float positive = abs(real(4)) + 0.25;
    uint bits = (word(5) + index) * 0x9e3779b1u;
    int exponent;
#include "floats.rows"
}
