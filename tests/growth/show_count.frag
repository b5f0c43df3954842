#version 450
#extension GL_GOOGLE_include_directive : require

#define COUNTS_ACCESS readonly
#include "counts.glsl"

layout(location = 0) out vec4 color;

void main()
{
    color = vec4(dispatches + 1);
}
