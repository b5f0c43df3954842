#version 450
#extension GL_GOOGLE_include_directive : require

#include "rows.glsl"

layout(set = 1, binding = 0) uniform sampler2D plane;
layout(set = 1, binding = 1) uniform sampler2DArray layers;
layout(set = 1, binding = 2) uniform sampler3D volume;

#define FILTERED REAL

void main()
{
    vec3 p = real4(0).xyz;
    float lod = real(3), layer = real(4);
    uint k = index % 4;
#include "sampling.rows"
}
