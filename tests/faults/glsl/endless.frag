#version 450
#extension GL_GOOGLE_include_directive : require

#include "endless.glsl"

layout(location = 0) out vec4 color;

void main()
{
    color = vec4(count_from(uint(gl_FragCoord.x) % 128));
}
