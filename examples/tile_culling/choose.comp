#version 460
#extension GL_QCOM_tile_shading : require
#extension GL_GOOGLE_include_directive : require
#include "discs.glsl"

layout(local_size_x = 64) in;

// A module that uses the built-ins needs the TileShadingQCOM capability, which glslang declares
// only for a tile attachment. One that is never accessed needs no descriptor.
layout(binding = 7, rgba8, tile_attachmentQCOM) uniform readonly image2D never_accessed;

struct DrawCommand {
    uint vertex_count, instance_count, first_vertex, first_instance;
};

layout(binding = 1) writeonly buffer Commands { DrawCommand commands[]; };
layout(binding = 2) buffer Statistics { uint kept; };

void main()
{
    uint i = gl_GlobalInvocationID.x;
    if (i >= discs.length())
        return;

    ivec2 first = ivec2(gl_TileOffsetQCOM);
    ivec2 last = first + ivec2(gl_TileDimensionQCOM.xy) - 1;
    Disc disc = discs[i];
    ivec2 gap = disc.middle - clamp(disc.middle, first, last);
    bool touches = gap.x * gap.x + gap.y * gap.y <= disc.radius * disc.radius;

    commands[i] = DrawCommand(4, touches ? 1 : 0, 4 * i, 0);
    if (touches)
        atomicAdd(kept, 1);
}
