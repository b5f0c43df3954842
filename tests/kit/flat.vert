#version 450

layout(location = 0) in vec2 position;
layout(location = 1) in float depth;
layout(location = 2) in vec4 instance_color;
layout(location = 0) out vec4 color;

void main()
{
    gl_Position = vec4(position, depth, 1.0);
    color = instance_color;
}
