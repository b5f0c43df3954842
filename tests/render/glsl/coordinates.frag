#version 450

layout(location = 0) out uvec2 position;
layout(location = 1) out ivec4 negated;

void main()
{
    position = uvec2(gl_FragCoord.xy);
    negated = -(ivec4(gl_FragCoord.xyxy) & 127);
}
