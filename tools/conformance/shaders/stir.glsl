// Mixes nine texels of a tile attachment with the pattern, so that any wrong texel shows.
// The same as stir() in support/model.c.

#if defined(ARRAY) && defined(MS)
#define IMAGE image2DMSArray
#define AT(pixel, layer, sample_index) ivec3(pixel, layer), int(sample_index)
#elif defined(ARRAY)
#define IMAGE image2DArray
#define AT(pixel, layer, sample_index) ivec3(pixel, layer)
#elif defined(MS)
#define IMAGE image2DMS
#define AT(pixel, layer, sample_index) pixel, int(sample_index)
#else
#define AT(pixel, layer, sample_index) pixel
#if defined(UINT)
#define IMAGE uimage2D
#elif defined(SINT)
#define IMAGE iimage2D
#else
#define IMAGE image2D
#endif
#endif

#define TILE(number) layout(set = 0, binding = number, tile_attachmentQCOM)

#if defined(FETCH) && defined(MS)
TILE(0) uniform sampler2DMS source;
#elif defined(FETCH) && defined(ARRAY)
TILE(0) uniform sampler2DArray source;
#elif defined(FETCH) && defined(STENCIL)
TILE(0) uniform usampler2D source;
#elif defined(FETCH)
TILE(0) uniform sampler2D source;
#elif defined(SAMPLED_ARRAY)
TILE(0) uniform sampler2D sources[2];
#elif defined(STORAGE_ARRAY)
TILE(0) uniform readonly IMAGE sources[2];
#elif defined(STENCIL)
TILE(0) uniform readonly uimage2D source;
#elif defined(DECLARED)
TILE(0) layout(DECLARED) uniform readonly IMAGE source;
#else
TILE(0) uniform readonly IMAGE source;
#endif

const uint MIRROR = 1, SECOND_ELEMENT = 2;

vec4 load(ivec2 at, uint layer, uint sample_index)
{
#if defined(FETCH) && defined(MS)
    return texelFetch(source, at, int(sample_index));
#elif defined(FETCH)
    return vec4(texelFetch(source, AT(at, layer, 0), 0));
#elif defined(SAMPLED_ARRAY)
    return textureLod(sources[mode / SECOND_ELEMENT], (vec2(at) + 0.5) / vec2(extent), 0);
#elif defined(STORAGE_ARRAY)
    return imageLoad(sources[mode / SECOND_ELEMENT], at);
#else
    return vec4(imageLoad(source, AT(at, layer, sample_index)));
#endif
}

uvec4 stir(ivec2 pixel, uint layer, uint sample_index, uint salt)
{
    ivec4 own = writable(), limits = readable();
    ivec2 centre = (mode & MIRROR) != 0 ? own.xy + own.zw - 1 - pixel : pixel;
    uvec4 sum = pattern(pixel, layer, sample_index, salt);
    uvec4 present = uvec4(lessThan(uvec4(0, 1, 2, 3), uvec4(source_channels)));
    for (int tap = 0; tap < 9; tap++) {
        ivec2 at = clamp(centre + ivec2(tap % 3 - 1, tap / 3 - 1) * reach, limits.xy, limits.zw - 1);
        sum += uint(2 * tap + 1) * present * uvec4(load(at, layer, sample_index) * source_scale + 0.5);
    }
    return sum & 255u;
}
