#version 450

layout(constant_id = 0) const uint TINT = 0;
layout(binding = 0) uniform usampler2D source;

layout(location = 0) out uint color;

void main()
{
    color = texelFetch(source, ivec2(gl_FragCoord.xy), 0).r + TINT;
}
