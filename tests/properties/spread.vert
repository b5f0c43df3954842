#version 450
#extension GL_ARB_shader_viewport_layer_array : require
// variant flat:
// variant layered: -DLAYERED

layout(location = 0) in vec4 position;
layout(location = 1) in vec4 color;

layout(location = 0) out vec4 out_color;

void main()
{
    gl_Position = position + vec4(0.3, -0.2, 0, 0) * gl_InstanceIndex;
    gl_PointSize = 1 + 6 * color.r;
    out_color = color;
#ifdef LAYERED
    gl_Layer = gl_InstanceIndex;
#endif
}
