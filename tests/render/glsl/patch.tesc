#version 450

layout(vertices = 4) out;

layout(push_constant) uniform Levels { float outer[4], inner[2]; };

layout(location = 0) in vec4 color[];
layout(location = 0) out vec4 corner_color[];
layout(location = 1) patch out vec4 patch_color;

void main()
{
    gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
    corner_color[gl_InvocationID] = color[gl_InvocationID];
    gl_TessLevelOuter[gl_InvocationID] = outer[gl_InvocationID];
    barrier();
    if (gl_InvocationID < 2)
        gl_TessLevelInner[gl_InvocationID] = inner[gl_InvocationID];
    else if (gl_InvocationID == 2)
        patch_color = corner_color[0] + corner_color[3];
}
