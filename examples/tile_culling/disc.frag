#version 460
#extension GL_GOOGLE_include_directive : require
#include "discs.glsl"

layout(location = 0) flat in int index;
layout(location = 0) out vec4 color;

void main()
{
    Disc disc = discs[index];
    ivec2 offset = ivec2(gl_FragCoord.xy) - disc.middle;
    if (offset.x * offset.x + offset.y * offset.y > disc.radius * disc.radius)
        discard;
    color = unpackUnorm4x8(disc.color);
}
