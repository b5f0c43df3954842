#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_shader_explicit_arithmetic_types : require

#include "job.glsl"

layout(local_size_x = 24) in;

layout(binding = 1, std430) buffer Bytes { uint8_t bytes[]; };
layout(binding = 1, std430) buffer Shorts { uint16_t shorts[]; };
layout(binding = 1, std430) buffer Longs { uint64_t longs[]; };
layout(binding = 1, std430) buffer Triples { uvec3 triples[]; };
layout(constant_id = 0) const uint SIZE_B = 4;
layout(constant_id = 1) const int STRIDE = 1;
layout(constant_id = 2) const int FIRST = 0;

void main()
{
    int at = FIRST + STRIDE * int(gl_GlobalInvocationID.x);
    if (inputs[gl_GlobalInvocationID.x] % 4 == 0)
        return;

    uint value = inputs[at];
    if (SIZE_B == 1)
        bytes[at] = uint8_t(value);
    else if (SIZE_B == 2)
        shorts[at] = uint16_t(value);
    else if (SIZE_B == 4)
        outputs[at] = value;
    else if (SIZE_B == 8)
        longs[at] = pack64(uvec2(value, value + 1));
    else
        triples[at] = value + uvec3(0, 1, 2);
}
