#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_clustered : require
#extension GL_KHR_shader_subgroup_quad : require
#extension GL_KHR_shader_subgroup_shuffle : require
#extension GL_KHR_shader_subgroup_shuffle_relative : require
#extension GL_KHR_shader_subgroup_vote : require

#include "rows.glsl"

uint fold(uvec4 mask)
{
    return mask.x + 31 * mask.y + mask.z + mask.w;
}

// Each turn of the loop serves the lanes that share the first one's key.
uint lanes_that_leave_together(uint key)
{
    uint count = 0;
    while (count == 0) {
        if (subgroupBroadcastFirst(key) == key)
            count = subgroupAdd(1u);
    }
    return count;
}

void main()
{
    uint a = word(0), lane = gl_SubgroupInvocationID;
    float x = float(a & 255);
#include "subgroups.rows"
}
