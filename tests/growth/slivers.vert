#version 450

// Thin triangles from near one corner of the target to near the opposite one.
void main()
{
    int triangle = gl_VertexIndex / 3, corner = gl_VertexIndex % 3;
    vec2 inset = fract(triangle * vec2(0.618, 0.755)) / 4;
    vec2 at = corner == 0 ? inset - 1 : 1 - inset.yx - vec2(corner / 1000.0, 0);
    gl_Position = vec4(triangle % 2 == 0 ? at.x : -at.x, at.y, 0, 1);
}
