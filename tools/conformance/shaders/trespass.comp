#version 460
// Visits the tile, a margin of `reach` around it, and far places. It stores where it must not, if
// asked, and otherwise copies what it loads.
// variant storage:
// variant fetch: -DFETCH
#extension GL_GOOGLE_include_directive : require
#include "tile.glsl"

layout(local_size_x = 64) in;

#ifdef FETCH
layout(set = 0, binding = 0, tile_attachmentQCOM) uniform usampler2D attachment;
#define LOAD(at) texelFetch(attachment, at, 0).x
#else
layout(set = 0, binding = 0, tile_attachmentQCOM, r32ui) uniform uimage2D attachment;
#define LOAD(at) imageLoad(attachment, at).x
#endif
layout(set = 0, binding = 1) writeonly buffer Loads { uint loads[]; };

const uint LOOK = 0, STORE = 1, ATOMIC = 2;
const ivec2 far[] = {{-2147483647 - 1, 0}, {0, 2147483647}, {65536, 65536}, {-1000000, -1000000}};

void main()
{
    ivec2 corner = ivec2(gl_TileOffsetQCOM), tile = ivec2(gl_TileDimensionQCOM.xy);
    if (!contains(shape, corner))
        return;
    ivec2 size = tile + 2 * reach, cell = (corner - shape.xy) / tile;
    int near = size.x * size.y, count = near + far.length();
    int first = (cell.y * ((shape.z - shape.x) / tile.x) + cell.x) * count;

    for (int i = int(gl_LocalInvocationIndex); i < count; i += 64) {
        ivec2 at = i < near ? corner - reach + ivec2(i % size.x, i / size.x) : far[max(i - near, 0)];
        if (mode == LOOK)
            loads[first + i] = LOAD(at);
#ifndef FETCH
        else if (mode == STORE && !contains(writable(), at))
            imageStore(attachment, at, uvec4(1000));
        else if (mode == ATOMIC && !contains(writable(), at))
            imageAtomicAdd(attachment, at, 1000);
#endif
    }
}
