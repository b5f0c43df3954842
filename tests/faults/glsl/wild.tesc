#version 450

layout(vertices = 1) out;

void main()
{
    for (int i = 0; i < 4; i++)
        gl_TessLevelOuter[i] = gl_in[i % 3].gl_Position[i % 2];
    gl_TessLevelInner[0] = gl_in[0].gl_Position.w;
    gl_TessLevelInner[1] = gl_in[1].gl_Position.w;
    gl_out[gl_InvocationID].gl_Position = gl_in[2].gl_Position;
}
