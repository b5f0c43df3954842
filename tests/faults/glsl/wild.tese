#version 450

layout(quads, fractional_odd_spacing) in;

void main()
{
    gl_Position = gl_in[0].gl_Position + vec4(gl_TessCoord.xy, 0, 0);
}
