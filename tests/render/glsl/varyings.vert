#version 450

layout(location = 0) in vec4 position;
layout(location = 1) in vec4 color;

layout(location = 0) out float perspective;
layout(location = 1) noperspective out float linear;
layout(location = 2) flat out int index;
layout(location = 0, component = 2) out vec2 packed_pair;
layout(location = 5) out Block { float list[3]; mat2 matrix; } block;

void main()
{
    gl_Position = position;
    perspective = color.r;
    linear = color.g;
    index = gl_VertexIndex;
    packed_pair = color.ba;
    for (int i = 0; i < 3; i++)
        block.list[(i + gl_VertexIndex) % 3] = color[(i + gl_VertexIndex) % 3];
    block.matrix = mat2(color);
}
