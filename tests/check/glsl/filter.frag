#version 460
#extension GL_GOOGLE_include_directive : require
// variant tile: -DON_TILE=1
#include "filter.glsl"

layout(location = 1) out vec4 result;

void main()
{
    result = mean(ivec2(gl_FragCoord.xy));
}
