#version 460
// Applies the pattern to the first pixel of each `reach` block, and keeps what the atomic returned.
// variant uint: -DIMAGE=uimage2D -DFORMAT=r32ui -DUINT -DWORD=uint
// variant sint: -DIMAGE=iimage2D -DFORMAT=r32i -DSINT -DWORD=int
#extension GL_GOOGLE_include_directive : require
#include "tile.glsl"

layout(shading_rate_xQCOM = 1, shading_rate_yQCOM = 1, shading_rate_zQCOM = 1) in;

layout(set = 0, binding = 0, tile_attachmentQCOM, FORMAT) uniform IMAGE words;
layout(set = 0, binding = 1, tile_attachmentQCOM, FORMAT) uniform writeonly IMAGE returned;

WORD apply(ivec2 at, WORD operand, WORD comparand)
{
    switch (mode) {
    case 0: return imageAtomicAdd(words, at, operand);
    case 1: return imageAtomicMin(words, at, operand);
    case 2: return imageAtomicMax(words, at, operand);
    case 3: return imageAtomicAnd(words, at, operand);
    case 4: return imageAtomicOr(words, at, operand);
    case 5: return imageAtomicXor(words, at, operand);
    case 6: return imageAtomicExchange(words, at, operand);
    default: return imageAtomicCompSwap(words, at, comparand, operand);
    }
}

void main()
{
    ivec2 pixel = ivec2(gl_TileOffsetQCOM + gl_GlobalInvocationID.xy);
    if (!contains(area, pixel))
        return;
    WORD operand = WORD(pattern(pixel, 0, 0, seed).x);
#ifdef SINT
    operand -= 128;
#endif
    // Every other comparand is what the attachment started with.
    WORD comparand = WORD(pattern(pixel, 0, 0, 0).x + (pixel.x & 1));
    WORD old = apply(max(pixel / reach * reach, writable().xy), operand, comparand);
    imageStore(returned, pixel, TEXEL(old));
}
