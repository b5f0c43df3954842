#version 460
// Counts the invocations of each pixel block, and those whose built-ins disagree.
// variant 1x1x1: -DX=1 -DY=1 -DZ=1
// variant 2x4x1: -DX=2 -DY=4 -DZ=1
// variant 8x1x1: -DX=8 -DY=1 -DZ=1
// variant 8x8x1: -DX=8 -DY=8 -DZ=1
// variant 4x2x2: -DX=4 -DY=2 -DZ=2
// variant size_as_input: -DX=2 -DY=2 -DZ=1 -DSIZE_AS_INPUT
// variant with_local_size: -DX=4 -DY=4 -DZ=1 -DWITH_LOCAL_SIZE
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_spirv_intrinsics : require
#include "tile.glsl"

layout(shading_rate_xQCOM = X, shading_rate_yQCOM = Y, shading_rate_zQCOM = Z) in;

#ifdef WITH_LOCAL_SIZE
spirv_execution_mode(17 /* LocalSize */, 2, 2, 1);
#endif
#ifdef SIZE_AS_INPUT
spirv_decorate(11 /* BuiltIn */, 25 /* WorkgroupSize */) spirv_storage_class(1) uvec3 group_size;
#endif

// `shape` is the covered tiles' bounds, and `hits` has a word for each block in them.
layout(set = 0, binding = 0) buffer Hits { uint disagreements, hits[]; };

void main()
{
    uvec3 rate = uvec3(X, Y, Z), id = gl_GlobalInvocationID, local = gl_LocalInvocationID;
    uvec3 blocks = uvec3(gl_TileDimensionQCOM.xy, layers) / rate;
#ifdef SIZE_AS_INPUT
    uvec3 size = group_size;
#else
    uvec3 size = blocks / gl_NumWorkGroups;
#endif
    if (size * gl_NumWorkGroups != blocks || any(greaterThanEqual(local, size)) ||
        any(greaterThanEqual(id, blocks)) || id != gl_WorkGroupID * size + local ||
        gl_LocalInvocationIndex != (local.z * size.y + local.y) * size.x + local.x) {
        atomicAdd(disagreements, 1);
    } else if (contains(shape, ivec2(gl_TileOffsetQCOM))) {
        uvec2 grid = uvec2(shape.zw - shape.xy) / rate.xy;
        uvec2 at = uvec2(ivec2(gl_TileOffsetQCOM) - shape.xy) / rate.xy + id.xy;
        atomicAdd(hits[(id.z * grid.y + at.y) * grid.x + at.x], 1);
    }
}
