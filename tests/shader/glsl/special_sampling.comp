#version 450
#extension GL_GOOGLE_include_directive : require

#include "rows.glsl"

layout(set = 1, binding = 0) uniform samplerCubeArray cubes;
layout(set = 1, binding = 1) uniform sampler2DShadow nearest_shadow;
layout(set = 1, binding = 2) uniform sampler2DShadow linear_shadow;
layout(set = 1, binding = 3) uniform sampler2D swizzled;
layout(set = 1, binding = 4) uniform sampler2D unnormalized;

void main()
{
    vec3 direction = real4(0).xyz;
    float u = abs(real(3)), reference = abs(real(4));
#include "special_sampling.rows"
}
