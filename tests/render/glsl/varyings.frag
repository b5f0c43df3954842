#version 450

layout(location = 0) in float perspective;
layout(location = 1) noperspective in float linear;
layout(location = 2) flat in int index;
layout(location = 0, component = 2) in vec2 packed_pair;
layout(location = 5) in Block { float list[3]; mat2 matrix; } block;

layout(location = 0) out vec4 color;

layout(constant_id = 0) const int PART = 0;

void main()
{
    if (PART == 0)
        color = vec4(perspective, linear, index % 3 + 1, gl_FrontFacing);
    else if (PART == 1)
        color = vec4(packed_pair.y, block.list[index / 3 % 3], block.matrix[1][0], 1);
    else if (PART == 2)
        color = gl_FragCoord;
    else
        color = vec4(interpolateAtOffset(perspective, vec2(0.25, -0.375)), 0, 0, 1);
}
