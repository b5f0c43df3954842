#version 450
#extension GL_GOOGLE_include_directive : require

#include "job.glsl"

layout(location = 0) out vec4 color;

void main()
{
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    float value = float(inputs[pixel.y * 32 + pixel.x] & 255);
    color = vec4(dFdxFine(value), dFdyFine(value), fwidthFine(value), 0);
    // Coarse derivatives may come from anywhere in the quad, so they get a plane.
    vec2 plane = vec2(dot(gl_FragCoord.xy, vec2(3, -5)), dot(gl_FragCoord.xy, vec2(7, 2)));
    color.a = dFdx(plane.x) + 10 * dFdyCoarse(plane.y) + 100 * fwidth(plane.x);
}
