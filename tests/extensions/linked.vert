#version 450

layout(set = 0, binding = 0) uniform Term { uint term; };
layout(location = 0) flat out uint first_term;

void main()
{
    gl_Position = vec4(0.0, 0.0, 0.5, 1.0);
    gl_PointSize = 1.0;
    first_term = term;
}
