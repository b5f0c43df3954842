#version 450

layout(vertices = 3) out;

layout(location = 0) in vec4 color[];
layout(location = 0) out vec4 corner_color[];

void main()
{
    gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
    corner_color[gl_InvocationID] = color[gl_InvocationID];
    gl_TessLevelOuter[gl_InvocationID] = 1 + 3 * color[gl_InvocationID].r;
    gl_TessLevelInner[0] = 1 + 3 * color[0].g;
}
