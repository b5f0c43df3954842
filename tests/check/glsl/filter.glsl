// The mean of the 9x9 texels around a pixel.
#include "filter.h"

#if ON_TILE
#extension GL_QCOM_tile_shading : require
#define SOURCE(number) binding = number, tile_attachmentQCOM
#else
#define SOURCE(number) binding = number
#endif

layout(constant_id = 0) const int READ = READ_LOAD;
layout(constant_id = 1) const bool STRAYS = false;
layout(SOURCE(0), rgba8) uniform readonly image2D source;
layout(SOURCE(1)) uniform sampler2D filtered;
layout(binding = 2) buffer Words { uint words[]; };

vec4 tap(ivec2 pixel)
{
    pixel = clamp(STRAYS ? pixel - FILTER_SIZE / 2 : pixel, 0, FILTER_SIZE - 3);
    if (READ == READ_SAMPLE)
        return textureLod(filtered, (pixel + 0.75) / FILTER_SIZE, 0);
    if (READ == READ_WORD)
        return unpackUnorm4x8(words[pixel.y * FILTER_SIZE + pixel.x]);
    return imageLoad(source, pixel);
}

#define THREE(x, y) tap(own + ivec2(x - 1, y)) + tap(own + ivec2(x, y)) + tap(own + ivec2(x + 1, y))
#define ROW(y) THREE(-3, y) + THREE(0, y) + THREE(3, y)

vec4 mean(ivec2 own)
{
#if UNROLLED
    vec4 sum = ROW(-4) + ROW(-3) + ROW(-2) + ROW(-1) + ROW(0) + ROW(1) + ROW(2) + ROW(3) + ROW(4);
#else
    vec4 sum = vec4(0);
    for (int y = -FILTER_RADIUS; y <= FILTER_RADIUS; y++) {
        for (int x = -FILTER_RADIUS; x <= FILTER_RADIUS; x++)
            sum += tap(own + ivec2(x, y));
    }
#endif
    return sum / 81;
}
