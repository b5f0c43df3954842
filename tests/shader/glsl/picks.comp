#version 450
#extension GL_GOOGLE_include_directive : require

#include "job.glsl"

layout(local_size_x = 64) in;

struct Entry {
    uint first, unused, last;
};
layout(set = 1, binding = 0, std430) readonly buffer Table { uint header; Entry entries[]; };

void main()
{
    uint id = gl_GlobalInvocationID.x, pick = inputs[id];
    if (id % 5 == 0)
        return;
    outputs[id] = entries[pick].first ^ entries[pick + 1].last;
}
