#version 450

layout(binding = 0) readonly buffer Source { uvec4 source; };
layout(binding = 1) writeonly buffer Target { uvec4 target; };

void main()
{
    target = source;
}
