#version 460
#extension GL_GOOGLE_include_directive : require
#include "discs.glsl"

layout(constant_id = 0) const int WIDTH = 1;
layout(constant_id = 1) const int HEIGHT = 1;

layout(location = 0) flat out int index;

// Four vertices for each disc make the square around it.
void main()
{
    index = gl_VertexIndex / 4;
    Disc disc = discs[index];
    ivec2 side = ivec2(gl_VertexIndex, gl_VertexIndex >> 1) & 1;
    ivec2 corner = disc.middle - disc.radius + side * (2 * disc.radius + 1);
    gl_Position = vec4(2.0 * vec2(corner) / vec2(WIDTH, HEIGHT) - 1.0, 0, 1);
}
