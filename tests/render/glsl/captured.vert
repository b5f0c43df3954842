#version 450

layout(location = 0, xfb_buffer = 0, xfb_stride = 12, xfb_offset = 4) out ivec2 ids;

void main()
{
    gl_Position = vec4(0, 0, 0, 1);
    ids = ivec2(gl_VertexIndex, gl_InstanceIndex);
}
