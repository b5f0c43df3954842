#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_quad : require

#include "job.glsl"

layout(location = 0) out vec4 color;

void main()
{
    color.xy = subgroupQuadSwapDiagonal(gl_FragCoord.xy);
    color.z = gl_SubgroupSize;
    // One atomic reserves a slot of the list for each lane.
    if (!gl_HelperInvocation && (uint(gl_FragCoord.x) + uint(gl_FragCoord.y)) % 3 != 0) {
        uint count = subgroupAdd(1u), first = 0;
        if (subgroupElect())
            first = atomicAdd(outputs[0], count);
        color.w = subgroupBroadcastFirst(first) - 0xdeadbeefu + subgroupInclusiveAdd(1u);
    } else {
        color.w = 0;
    }
}
