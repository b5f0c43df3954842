#version 450

layout(vertices = 1) out;

void main()
{
    gl_TessLevelOuter = float[](64, 64, 64, 64);
    gl_TessLevelInner = float[](64, 64);
}
