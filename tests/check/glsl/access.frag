#version 460
#extension GL_GOOGLE_include_directive : require
// variant tile: -DPLAIN=0
// variant plain: -DPLAIN=1
// variant non_coherent: -DNON_COHERENT=1
#include "access.glsl"

#if NON_COHERENT
layout(non_coherent_attachment_readQCOM) in;
#endif
layout(location = 0) out vec4 color;
layout(location = 1) out uint count;

void main()
{
    // As in a filter that needs derivatives, helper invocations then make the access too.
    color = access(ivec2(gl_FragCoord.xy)) + dFdx(gl_FragCoord.x);
    color.a = amount;
    count = 0;
}
