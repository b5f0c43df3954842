#version 460
// One visit for each workgroup, or with a rate for each dispatch.
// variant groups:
// variant rate: -DRATE
// variant no_capability: -DNO_CAPABILITY
// variant rate_no_capability: -DRATE -DNO_CAPABILITY
// variant qualified_buffer: -DQUALIFIED_BUFFER
// variant subgroup: -DSUBGROUP
#extension GL_GOOGLE_include_directive : require
#ifdef SUBGROUP
#extension GL_KHR_shader_subgroup_arithmetic : require
#endif
#include "tile.glsl"
#include "visit.glsl"

#ifdef RATE
layout(shading_rate_xQCOM = 8, shading_rate_yQCOM = 8, shading_rate_zQCOM = 1) in;
#else
layout(local_size_x = 8, local_size_y = 8) in;
#endif

void main()
{
#if defined(RATE)
    if (gl_GlobalInvocationID == uvec3(0))
        log_visit(seed);
#elif defined(SUBGROUP)
    uint least = subgroupMin(seed + 63 - gl_LocalInvocationIndex);
    if (gl_LocalInvocationIndex == 0)
        log_visit(least);
#else
    if (gl_LocalInvocationIndex == 0)
        log_visit(seed);
#endif
}
