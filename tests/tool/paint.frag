#version 460
// variant plain:
// variant holed: -DHOLED

layout(push_constant) uniform Paint { vec4 paint; };
layout(location = 0) out vec4 color;

void main()
{
#ifdef HOLED
    if (ivec2(gl_FragCoord.xy) == ivec2(7, 7))
        discard;
#endif
    color = paint;
}
