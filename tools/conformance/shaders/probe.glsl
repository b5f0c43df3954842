// Filters the source near each pixel whose footprint, `reach` wide, is readable.

#ifdef PLAIN
#define SOURCE(number) layout(set = 0, binding = number)
#else
#define SOURCE(number) layout(set = 0, binding = number, tile_attachmentQCOM)
#endif

layout(set = 0, binding = 0) writeonly buffer Results { vec4 results[]; };
#if defined(LINEAR) || defined(GATHER) || defined(BOX)
SOURCE(1) uniform sampler2D source;
#else
SOURCE(1) uniform texture2D source;
layout(set = 0, binding = 2) uniform sampler processing;
#endif
#if defined(WEIGHTED)
layout(set = 0, binding = 3) uniform texture2DArray weights;
#elif defined(SEPARABLE)
layout(set = 0, binding = 3) uniform texture1DArray weights;
#elif defined(MATCH)
SOURCE(3) uniform texture2D reference;
#endif

const uint UNNORMALIZED = 1, SQUARED = 2;

vec4 filtered(ivec2 pixel)
{
    // Odd sixteenths are never on the border between two phases.
    vec2 at = vec2(pixel) + vec2(pattern(pixel, 0, 0, seed).xy % 8 * 2 + 1) / 16;
    if ((mode & UNNORMALIZED) == 0)
        at /= vec2(extent);
#if defined(LINEAR)
    return textureLod(source, at, 0);
#elif defined(GATHER)
    return textureGather(source, at, 1);
#elif defined(BOX)
    return textureBoxFilterQCOM(source, at, box);
#elif defined(WEIGHTED)
    return textureWeightedQCOM(sampler2D(source, processing), at, sampler2DArray(weights, processing));
#elif defined(SEPARABLE)
    return textureWeightedQCOM(sampler2D(source, processing), at, sampler1DArray(weights, processing));
#else
    uvec2 size = uvec2(box), other = uvec2(clamp(pixel - 1, ivec2(0), extent - ivec2(size)));
    if ((mode & SQUARED) != 0) {
        return textureBlockMatchSSDQCOM(sampler2D(source, processing), uvec2(pixel),
                                        sampler2D(reference, processing), other, size);
    }
    return textureBlockMatchSADQCOM(sampler2D(source, processing), uvec2(pixel),
                                    sampler2D(reference, processing), other, size);
#endif
}

void probe(ivec2 pixel, ivec4 own, ivec4 limits)
{
    if (contains(own, pixel) && contains(limits, max(pixel - reach, 0)) &&
        contains(limits, min(pixel + reach, extent - 1)))
        results[pixel.y * extent.x + pixel.x] = filtered(pixel) * source_scale;
}
