#version 460
// Leaves one pixel in each square of SPACING undrawn.
layout(constant_id = 0) const int SPACING = 0;
layout(location = 0) out vec4 color;

void main()
{
    if (SPACING != 0 && ivec2(gl_FragCoord.xy) % max(SPACING, 1) == ivec2(0))
        discard;
    color = fract(gl_FragCoord / 64);
}
