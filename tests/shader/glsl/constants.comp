#version 450
#extension GL_GOOGLE_include_directive : require

#include "job.glsl"

layout(constant_id = 0) const int COUNT = 2;
layout(constant_id = 1) const float SCALE = 1.0;
layout(constant_id = 2) const bool NEGATE = false;
layout(constant_id = 7) const uint NEVER_GIVEN = 77;

const int DERIVED = NEGATE ? -(COUNT * 3 + 1) / 2 : COUNT << 2 | 1;
const ivec2 PAIR = ivec2(COUNT, DERIVED).yx;

void main()
{
    int squares[COUNT + 1];
    for (int i = 0; i < squares.length(); i++)
        squares[i] = i * i;
    outputs[0] = squares[COUNT - inputs[0]];
    outputs[1] = floatBitsToUint(SCALE * 2);
    outputs[2] = PAIR.x;
    outputs[3] = NEVER_GIVEN;
}
