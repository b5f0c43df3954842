#version 450

layout(input_attachment_index = 0, binding = 0) uniform subpassInput earlier;

layout(location = 0) flat in vec4 color;

layout(location = 0) out vec4 out_color;

void main()
{
    out_color = subpassLoad(earlier).gbar + color;
}
