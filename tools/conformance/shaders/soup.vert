#version 460
// Scattered triangles in perspective, some of them clipped.
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

layout(location = 0) out vec4 tint;

void main()
{
    vec4 centre = vec4(pattern(ivec2(gl_VertexIndex / 3, 0), 0, 0, seed)) / 255;
    vec4 corner = vec4(pattern(ivec2(gl_VertexIndex, 1), 0, 0, seed)) / 255;
    float w = 0.5 + 2 * corner.w;
    gl_Position = vec4((centre.xy * 2 - 1 + corner.xy - 0.5) * w, (corner.z * 1.2 - 0.1) * w, w);
    tint = corner.wzyx;
}
