#version 450

layout(constant_id = 0) const uint addend = 0;

layout(binding = 0) uniform usampler2D texels;
layout(binding = 1, std430) buffer Result { uint result; };

void main()
{
    result = texelFetch(texels, ivec2(0), 0).r + addend;
}
