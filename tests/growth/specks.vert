#version 450
#extension GL_GOOGLE_include_directive : require
// variant plain:
// variant counting: -DCOUNTING

// Each instance is a triangle around the centre of one pixel, taking the pixels in turn.
layout(constant_id = 0) const uint SIZE = 1;

#ifdef COUNTING
#define COUNTS_ACCESS
#include "counts.glsl"
#endif

void main()
{
    uvec2 pixel = uvec2(gl_InstanceIndex % SIZE, gl_InstanceIndex / SIZE % SIZE);
    vec2 corner = 1.25 * vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
    gl_Position = vec4((pixel + corner) * 2 / SIZE - 1, 0, 1);
#ifdef COUNTING
    atomicAdd(vertices, 1);
#endif
}
