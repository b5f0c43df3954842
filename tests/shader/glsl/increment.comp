#version 450
#extension GL_GOOGLE_include_directive : require

#include "job.glsl"

void main()
{
    outputs[0] = inputs[0] + 1;
}
