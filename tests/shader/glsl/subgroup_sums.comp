#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
#extension GL_EXT_shader_subgroup_extended_types_int64 : require

#include "job.glsl"

layout(local_size_x = 15, local_size_y = 10) in;

shared uint64_t totals[150];

void main()
{
    uint at = gl_WorkGroupID.x * 150 + gl_LocalInvocationIndex;
    uint64_t value = inputs[at], before = subgroupExclusiveAdd(value), total = subgroupAdd(value);
    if (subgroupElect())
        totals[gl_SubgroupID] = total;
    barrier();
    for (uint i = 0; i < gl_SubgroupID; i++)
        before += totals[i];
    outputs[at] = uint(before >> 8);
}
