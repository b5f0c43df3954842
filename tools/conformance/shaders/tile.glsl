#extension GL_QCOM_tile_shading : require

#include "common.glsl"

// glslang declares the capability only for a tile attachment, and a valid module needs it.
#ifndef NO_CAPABILITY
layout(set = 0, binding = 7, tile_attachmentQCOM, r32ui) uniform readonly uimage2D never_accessed;
#endif

// The part of the render area within `margin` of the tile. Outside a block, all of the area.
ivec4 around_tile(ivec2 margin)
{
    if (gl_TileDimensionQCOM.x == 0)
        return area;
    ivec2 corner = ivec2(gl_TileOffsetQCOM);
    return ivec4(max(area.xy, corner - margin),
                 min(area.zw, corner + ivec2(gl_TileDimensionQCOM.xy) + margin));
}

ivec4 writable()
{
    return around_tile(ivec2(0));
}

ivec4 readable()
{
    return around_tile(ivec2(gl_TileApronSizeQCOM));
}
