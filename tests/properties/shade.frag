#version 450

layout(location = 0) in vec4 color;

layout(location = 0) out vec4 out_color;

// Derivatives reach across the edges of tiles, aprons and scissors.
void main()
{
    out_color = fract(color + 3 * dFdx(color) + dFdy(color.gbar) + gl_FragCoord / 50);
    if (out_color.g > 0.9)
        discard;
}
