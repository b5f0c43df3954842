#version 450
#extension GL_EXT_multiview : require

layout(location = 0) flat in vec4 color;

layout(location = 0) out vec4 out_color;

void main()
{
    out_color = color + gl_ViewIndex;
}
