#version 460
// variant float:
// variant uint: -DUINT
// variant sint: -DSINT
// variant ms: -DMS
// variant counted: -DCOUNTED -DUINT
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"
#include "outputs.glsl"

#ifdef COUNTED
layout(binding = 0) buffer Counts { uint stored_seed, counts[]; };
layout(binding = 1, r32ui) uniform uimage2D count_image;
#endif

void main()
{
    ivec2 pixel = ivec2(gl_FragCoord.xy);
#ifdef COUNTED
    atomicAdd(counts[pixel.y * extent.x + pixel.x], 1);
    imageAtomicAdd(count_image, pixel, 1);
    emit(pattern(pixel, layer, SAMPLE, atomicOr(stored_seed, 0)));
#else
    emit(pattern(pixel, layer, SAMPLE, seed + repeat));
#endif
}
