#version 460
// variant linear: -DLINEAR
// variant gather: -DGATHER
// variant box: -DBOX
// variant weighted: -DWEIGHTED
// variant separable: -DSEPARABLE
// variant match: -DMATCH
// variant plain_box: -DPLAIN -DBOX
// variant plain_weighted: -DPLAIN -DWEIGHTED
// variant plain_separable: -DPLAIN -DSEPARABLE
// variant plain_match: -DPLAIN -DMATCH
#extension GL_GOOGLE_include_directive : require
#if !defined(LINEAR) && !defined(GATHER)
#extension GL_QCOM_image_processing : require
#endif
#ifdef PLAIN
#include "common.glsl"
#else
#include "tile.glsl"
#endif
#include "probe.glsl"

void main()
{
#ifdef PLAIN
    probe(ivec2(gl_FragCoord.xy), area, area);
#else
    probe(ivec2(gl_FragCoord.xy), writable(), readable());
#endif
}
