#version 460
// What stir.frag does with a reach of zero, through an ordinary input attachment.
// variant float:
// variant ms: -DMS
// variant stencil: -DSTENCIL
// variant brightest: -DBRIGHTEST
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"
#include "outputs.glsl"

#if defined(MS) || defined(BRIGHTEST)
layout(binding = 0, input_attachment_index = 0) uniform subpassInputMS source;
#elif defined(STENCIL)
layout(binding = 0, input_attachment_index = 0) uniform usubpassInput source;
#else
layout(binding = 0, input_attachment_index = 0) uniform subpassInput source;
#endif

const uint SUM_OF_WEIGHTS = 81;

void main()
{
#if defined(BRIGHTEST)
    vec4 brightest = vec4(0);
    for (int s = 0; s < samples; s++)
        brightest = max(brightest, subpassLoad(source, s));
    first = second = brightest;
#else
#if defined(MS)
    vec4 texel = subpassLoad(source, SAMPLE);
#else
    vec4 texel = vec4(subpassLoad(source));
#endif
    uvec4 present = uvec4(lessThan(uvec4(0, 1, 2, 3), uvec4(source_channels)));
    uvec4 sum = pattern(ivec2(gl_FragCoord.xy), layer, SAMPLE, seed + repeat);
    emit((sum + SUM_OF_WEIGHTS * present * uvec4(texel * source_scale + 0.5)) & 255u);
#endif
}
