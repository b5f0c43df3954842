#version 450
#extension GL_GOOGLE_include_directive : require

#include "job.glsl"

layout(local_size_x = 20) in;

struct Record {
    mat3x2 matrix;
    float list[2];
};

layout(binding = 0, std430) readonly buffer From { Record from[]; };
layout(binding = 1, std140, row_major) buffer To { Record to[]; };

void main()
{
    uint i = gl_LocalInvocationIndex;
    to[i] = from[i];
    to[i].matrix[i % 3] = to[i].matrix[i % 3].yx;
}
