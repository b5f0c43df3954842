#version 450

layout(binding = 0) uniform usampler2D target;
layout(location = 0) out uint result;

void main()
{
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    result = 3 * texelFetch(target, pixel, 0).x + pixel.x + 1000 * pixel.y;
}
