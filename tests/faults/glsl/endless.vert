#version 450
#extension GL_GOOGLE_include_directive : require

#include "endless.glsl"

void main()
{
    gl_Position = vec4(count_from(gl_VertexIndex), gl_VertexIndex, 0, 1);
}
