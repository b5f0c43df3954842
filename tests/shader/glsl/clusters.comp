#version 450
#extension GL_GOOGLE_include_directive : require

#include "job.glsl"

// Quotients that all of a vector's lanes may share, or just fail to.
layout(local_size_x_id = 0, local_size_y_id = 1, local_size_z_id = 2) in;

uint first;

void put(uvec2 value)
{
    outputs[first++] = value.x ^ value.y << 16;
}

void put_quotients(uvec2 value)
{
    put(value / 2);
    put(value / 8);
    put(value / 12);
    put(value / 96);
    put(value >> 4);
    put(uvec2(ivec2(value) >> 3));
    put(value & ~31u);
}

void main()
{
    uvec3 grid = gl_NumWorkGroups * gl_WorkGroupSize, id = gl_GlobalInvocationID;
    first = 6 * 7 * ((id.z * grid.y + id.y) * grid.x + id.x);
    put_quotients(id.xy);
    put_quotients(id.xy + 4);
    put_quotients(id.xy * 2 - 64);
    put_quotients(64 - id.xy);
    put_quotients(id.xy + id.yx);
    put_quotients((gl_WorkGroupID.xy << 3) + gl_LocalInvocationID.xy);
}
