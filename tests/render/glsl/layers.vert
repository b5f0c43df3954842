#version 450
#extension GL_ARB_shader_viewport_layer_array : require
#extension GL_EXT_multiview : require

// variant instances: -DINSTANCES
// variant views:

layout(location = 0) in vec4 position;
layout(location = 1) in vec4 color;

layout(location = 0) out vec4 out_color;

layout(push_constant) uniform Pushed { float shift; };

void main()
{
#ifdef INSTANCES
    int layer = gl_InstanceIndex;
    gl_Layer = layer;
#else
    int layer = gl_ViewIndex;
#endif
    gl_Position = position + vec4(shift * layer, 0, 0, 0);
    out_color = color;
}
