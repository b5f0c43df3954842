#version 460

layout(location = 0) in vec4 position;
layout(location = 2) in float instance_shift;

layout(location = 0) out vec4 color;

void main()
{
    gl_Position = position + vec4(0, instance_shift, 0, 0);
    gl_PointSize = 1;
    color = vec4(gl_VertexIndex + 1, gl_InstanceIndex, gl_BaseVertex * 100 + gl_BaseInstance,
                 gl_DrawID);
}
