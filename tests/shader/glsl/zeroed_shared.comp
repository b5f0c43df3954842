#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_null_initializer : require

#include "job.glsl"

layout(local_size_x = 50) in;

shared uint cells[50] = {};

void main()
{
    cells[gl_LocalInvocationIndex] += gl_GlobalInvocationID.x;
    barrier();
    outputs[gl_GlobalInvocationID.x] = cells[49 - gl_LocalInvocationIndex];
}
