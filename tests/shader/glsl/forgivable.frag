#version 450

layout(location = 0) out vec4 color;

void main()
{
    color = vec4(gl_PrimitiveID + 7, dFdxFine(3.0 * gl_FragCoord.x), 0, 1);
    gl_FragDepth = 0.5;
}
