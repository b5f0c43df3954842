#version 450
#extension GL_GOOGLE_include_directive : require

#include "job.glsl"

layout(local_size_x_id = 0, local_size_y_id = 1, local_size_z_id = 2) in;

const uint SIZE = gl_WorkGroupSize.x * gl_WorkGroupSize.y * gl_WorkGroupSize.z;

shared uint ring[SIZE];
shared uint total;

uint exchange(uint value, uint distance)
{
    ring[gl_LocalInvocationIndex] = value;
    barrier();
    uint received = ring[(gl_LocalInvocationIndex + distance) % SIZE];
    barrier();
    return received;
}

void main()
{
    uint local = gl_LocalInvocationIndex, global = gl_WorkGroupID.x * SIZE + local;
    // The last workgroup leaves before any barrier.
    if (gl_WorkGroupID.x == gl_NumWorkGroups.x - 1)
        return;

    // These live across barriers.
    uint value = inputs[global], history[4] = {0, 0, 0, 0};
    if (local == SIZE - 1)
        total = 0;

    for (uint turn = 0; turn < 2 + gl_WorkGroupID.x; turn++) {
        for (uint distance = 1; distance <= turn; distance++)
            value = value * 3 + exchange(value, distance);
        if (turn % 2 == 1)
            continue;

        for (uint i = 0; i < (value & 3); i++)
            history[(value >> 2) + i & 3] += turn + 1;
        barrier();
        atomicAdd(total, value);
        barrier();
        // Equal in the whole workgroup, although no analysis can tell.
        uint seen = atomicOr(total, 0);
        if (seen % 4 == 0)
            break;
        value ^= seen;
    }
    outputs[global] = value + history[value & 3];
}
