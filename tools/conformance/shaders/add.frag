#version 460
// One code value in every channel, for additive blending.
// variant seed:
// variant fed: -DFED
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

#ifdef FED
#define FEED_ACCESS readonly
#include "feed.glsl"
#define AMOUNT feed.amount
#else
#define AMOUNT seed
#endif

layout(location = 0) out vec4 color;

void main()
{
    color = ENCODE(AMOUNT);
}
