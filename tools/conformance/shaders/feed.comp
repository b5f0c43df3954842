#version 460
#extension GL_GOOGLE_include_directive : require
#include "tile.glsl"
#define FEED_ACCESS writeonly
#include "feed.glsl"

layout(local_size_x = 1) in;

void main()
{
    uint amount = pattern(ivec2(gl_TileOffsetQCOM), 0, 0, seed).x % 3 + 1;
    ivec2 corner = ivec2(gl_TileOffsetQCOM);
    feed.rect = ivec4(corner + int(amount), corner + ivec2(gl_TileDimensionQCOM.xy) + 5);
    feed.amount = amount;
    feed.draw = uint[](6, amount, 0, 0);
    feed.indexed_draw = uint[](6, amount, 0, 0, 0);
    feed.dispatch = uint[](amount, 1, 1);
}
