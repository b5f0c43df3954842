// What the shaders share. The constants match struct constants in support/constants.h.

layout(push_constant) uniform Constants {
    ivec4 area; // left, top, right, bottom
    ivec4 shape;
    ivec2 extent, reach;
    vec2 box;
    uint seed, mode, layers, layer_mask, samples, source_channels;
    float source_scale, target_scale, depth;
};

// The same as pattern() in support/picture.c.
uvec4 pattern(ivec2 pixel, uint layer, uint sample_index, uint salt)
{
    uint h = uint(pixel.x) * 0x9e3779b1u + uint(pixel.y) * 0x85ebca77u +
             (salt * 64u + layer * 8u + sample_index) * 0xc2b2ae3du;
    h = (h ^ (h >> 15)) * 0x2c1b3c6du;
    h ^= h >> 13;
    return (uvec4(h) >> uvec4(0, 8, 16, 24)) & 255u;
}

bool contains(ivec4 rect, ivec2 pixel)
{
    return all(greaterThanEqual(pixel, rect.xy)) && all(lessThan(pixel, rect.zw));
}

#if defined(UINT)
#define TEXEL uvec4
#elif defined(SINT)
#define TEXEL ivec4
#else
#define TEXEL vec4
#endif

#define ENCODE(codes) TEXEL(vec4(codes) / target_scale)
