#version 450
#extension GL_GOOGLE_include_directive : require

#include "job.glsl"

layout(local_size_x_id = 0, local_size_y_id = 1, local_size_z_id = 2) in;

uint pack(uvec3 id)
{
    return id.x | id.y << 12 | id.z << 22;
}

void main()
{
    uvec3 grid = gl_NumWorkGroups * gl_WorkGroupSize, id = gl_GlobalInvocationID;
    uint first = 4 * ((id.z * grid.y + id.y) * grid.x + id.x);
    outputs[first] = pack(gl_LocalInvocationID);
    outputs[first + 1] = pack(gl_WorkGroupID);
    outputs[first + 2] = gl_LocalInvocationIndex;
    atomicAdd(outputs[first + 3], 1);
}
