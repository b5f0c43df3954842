#version 460
#extension GL_GOOGLE_include_directive : require
// variant tile: -DRATE=1
// variant plain: -DPLAIN=1
// variant groups: -DRATE=0
// variant deep: -DRATE=2
// variant both_sizes: -DRATE=1 -DBOTH_SIZES=1
// variant as_floats: -DRATE=1 -DAS_FLOATS=1
// variant qualified_buffer: -DRATE=1 -DQUALIFIED_BUFFER=1
// variant box_filter: -DRATE=1 -DBOX_FILTER=1
#if BOTH_SIZES
#extension GL_EXT_spirv_intrinsics : require
#elif BOX_FILTER
#extension GL_QCOM_image_processing : require
#endif
#include "access.glsl"

#if RATE
layout(shading_rate_xQCOM = 1, shading_rate_yQCOM = 1, shading_rate_zQCOM = RATE) in;
#endif
#if BOTH_SIZES
spirv_execution_mode(17 /* LocalSize */, 8, 8, 1);
#elif !RATE
layout(local_size_x = 8, local_size_y = 8) in;
#endif

// Each dispatch has its own slot, so that only the access can race.
layout(binding = 7) buffer Results { vec4 results[]; };

void main()
{
    uvec2 pixel = gl_GlobalInvocationID.xy;
#if !PLAIN
    pixel = gl_TileOffsetQCOM + min(pixel, gl_TileDimensionQCOM.xy + gl_TileApronSizeQCOM);
#endif
    results[(slot * LAB_SIZE + pixel.y) * LAB_SIZE + pixel.x] = access(ivec2(pixel));
}
