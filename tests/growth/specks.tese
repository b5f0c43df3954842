#version 450

// Each patch covers the whole target.
layout(quads) in;

void main()
{
    gl_Position = vec4(2 * gl_TessCoord.xy - 1, 0, 1);
}
