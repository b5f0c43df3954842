#version 460

layout(binding = 0) readonly buffer Counter { uint count; };
layout(location = 0) out vec4 color;

void main()
{
    color = vec4(count / 255.0, 0, 0, 1);
}
