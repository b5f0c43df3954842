#version 460
// One visit for each draw over the whole tile.
#extension GL_GOOGLE_include_directive : require
#include "tile.glsl"
#include "visit.glsl"

void main()
{
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    if (!contains(readable(), pixel))
        atomicAdd(strays, 1);
    if (pixel == writable().xy)
        log_visit(seed);
}
