#version 460
// variant linear: -DLINEAR
// variant gather: -DGATHER
// variant box: -DBOX
// variant weighted: -DWEIGHTED
// variant separable: -DSEPARABLE
// variant match: -DMATCH
#extension GL_GOOGLE_include_directive : require
#if !defined(LINEAR) && !defined(GATHER)
#extension GL_QCOM_image_processing : require
#endif
#include "tile.glsl"
#include "probe.glsl"

layout(shading_rate_xQCOM = 1, shading_rate_yQCOM = 1, shading_rate_zQCOM = 1) in;

void main()
{
    probe(ivec2(gl_TileOffsetQCOM + gl_GlobalInvocationID.xy), writable(), readable());
}
