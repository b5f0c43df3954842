#version 450
#extension GL_GOOGLE_include_directive : require
// variant divergent: -DFIRST=gl_LocalInvocationIndex
// variant barriers: -DFIRST=gl_WorkGroupID.x -DHAS_BARRIER

layout(local_size_x = 128) in;

#include "endless.glsl"

layout(binding = 1) buffer Sums { uint sums[]; };

void main()
{
    sums[gl_LocalInvocationIndex] = count_from(FIRST % 128);
}
