#version 460
#extension GL_GOOGLE_include_directive : require
// variant tile: -DON_TILE=1
// variant unrolled: -DON_TILE=1 -DUNROLLED=1
// variant copy: -DON_TILE=1 -DCOPY=1
// variant edge: -DON_TILE=1 -DEDGE=1
// variant plain_edge: -DON_TILE=0 -DEDGE=1
// variant plain: -DON_TILE=0
// variant plain_copy: -DON_TILE=0 -DCOPY=1
#include "filter.glsl"

#if ON_TILE
layout(shading_rate_xQCOM = 1, shading_rate_yQCOM = 1, shading_rate_zQCOM = 1) in;
#else
layout(local_size_x = 16, local_size_y = 4) in;
#endif
layout(SOURCE(3), rgba8) uniform writeonly image2D result;

void main()
{
    ivec2 own = ivec2(gl_GlobalInvocationID.xy);
#if ON_TILE
    own += ivec2(gl_TileOffsetQCOM);
#endif
#if EDGE && ON_TILE // The last row, which no filter reads.
    if (own.y == FILTER_SIZE - 1 && own.x % 2 == READ)
        imageStore(result, own, vec4(1));
#elif EDGE // The last column, which lies between the rows that filters read.
    if (own.x == 0 && READ == READ_WORD)
        words[(own.y + 1) * FILTER_SIZE - 1] = 1;
    else if (own.x == 0)
        imageStore(result, ivec2(FILTER_SIZE - 1, own.y), vec4(1));
#elif COPY
    imageStore(result, own, tap(own));
#else
    imageStore(result, own, mean(own));
#endif
}
