#version 450
#extension GL_GOOGLE_include_directive : require

#include "rows.glsl"

mat4 with_element(mat4 matrix, uint column, uint row, float value)
{
    matrix[column][row] = value;
    return matrix;
}

void main()
{
    mat4 n = mat4(real4(0), real4(4), real4(8), real4(12));
    mat4 m = transpose(n) + mat4(8.0);
    vec3 v = m[0].xyz - vec3(5.5, 0, 0), w = n[2].xyz + vec3(0, 0, 2.5);
    uint c = index % 4, r = index / 4 % 4;
#include "matrices.rows"
}
