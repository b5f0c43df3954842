#version 450
#extension GL_GOOGLE_include_directive : require

#define COUNTS_ACCESS
#include "counts.glsl"

void main()
{
    dispatches++;
}
