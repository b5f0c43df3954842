#version 460
// variant float: -DRATE_X=1 -DRATE_Y=1
// variant uint: -DUINT -DRATE_X=2 -DRATE_Y=2
// variant sint: -DSINT -DRATE_X=4 -DRATE_Y=1
// variant array: -DARRAY -DRATE_X=2 -DRATE_Y=1
// variant ms: -DMS -DRATE_X=1 -DRATE_Y=2
// variant ms_array: -DMS -DARRAY -DRATE_X=8 -DRATE_Y=8
// variant stencil: -DSTENCIL -DRATE_X=1 -DRATE_Y=4
// variant fetch: -DFETCH -DRATE_X=4 -DRATE_Y=4
// variant fetch_ms: -DFETCH -DMS -DRATE_X=1 -DRATE_Y=1
// variant fetch_array: -DFETCH -DARRAY -DRATE_X=1 -DRATE_Y=1
// variant fetch_stencil: -DFETCH -DSTENCIL -DRATE_X=1 -DRATE_Y=1
// variant sampled_array: -DSAMPLED_ARRAY -DRATE_X=2 -DRATE_Y=8
// variant storage_array: -DSTORAGE_ARRAY -DRATE_X=8 -DRATE_Y=2
// variant as_r32f: -DDECLARED=r32f -DRATE_X=1 -DRATE_Y=1
// variant as_rgba32f: -DDECLARED=rgba32f -DRATE_X=1 -DRATE_Y=1
// variant grid:
// variant grid_array: -DARRAY
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_shader_image_load_formatted : require
#include "tile.glsl"
#include "stir.glsl"

#ifdef DECLARED
TILE(1) layout(rgba32f) uniform writeonly IMAGE target;
#else
TILE(1) uniform writeonly IMAGE target;
#endif

#ifdef RATE_X
layout(shading_rate_xQCOM = RATE_X, shading_rate_yQCOM = RATE_Y, shading_rate_zQCOM = 1) in;
#else
layout(local_size_x = 8, local_size_y = 4) in;
#endif

void main()
{
#ifdef RATE_X
    ivec2 rate = ivec2(RATE_X, RATE_Y), stride = ivec2(1);
    ivec2 begin = ivec2(gl_TileOffsetQCOM) + ivec2(gl_GlobalInvocationID.xy) * rate;
    ivec2 end = begin + rate;
#else
    ivec2 stride = ivec2(gl_NumWorkGroups.xy * gl_WorkGroupSize.xy);
    ivec2 begin = ivec2(gl_TileOffsetQCOM + gl_GlobalInvocationID.xy);
    ivec2 end = writable().zw;
#endif
    uint layer = gl_GlobalInvocationID.z;
    if ((layer_mask >> layer & 1) == 0)
        return;

    for (int y = begin.y; y < end.y; y += stride.y) {
        for (int x = begin.x; x < end.x; x += stride.x) {
            ivec2 pixel = ivec2(x, y);
            for (uint s = 0; s < samples && contains(area, pixel); s++)
                imageStore(target, AT(pixel, layer, s), ENCODE(stir(pixel, layer, s, seed)));
        }
    }
}
