#version 450
#extension GL_GOOGLE_include_directive : require

#include "job.glsl"

layout(local_size_x = 50) in;

const uint BINS = 4, OPERATIONS = 9;

layout(set = 1, binding = 0, std430) buffer Cells { uint cells[]; };
layout(set = 1, binding = 0, std430) buffer SignedCells { int signed_cells[]; };
layout(set = 1, binding = 1, r32ui) uniform uimage2D histogram;
layout(constant_id = 0) const bool ONE_BIN = false;

void main()
{
    uint id = gl_GlobalInvocationID.x, value = inputs[id];
    if (value % 3 == 0)
        return;

    uint bin = ONE_BIN ? 0 : value >> 4 & BINS - 1, first = bin * OPERATIONS;
    outputs[2 * id] = atomicAdd(cells[first], 1);
    atomicMin(cells[first + 1], value);
    atomicMax(cells[first + 2], value);
    atomicMin(signed_cells[first + 3], int(value));
    atomicMax(signed_cells[first + 4], int(value));
    atomicXor(cells[first + 5], value);
    atomicAnd(cells[first + 6], value | 0xfffff000u);
    outputs[2 * id + 1] = atomicExchange(cells[first + 7], value);

    uint seen = 0, assumed;
    do {
        assumed = seen;
        seen = atomicCompSwap(cells[first + 8], assumed, assumed + value);
    } while (seen != assumed);

    imageAtomicAdd(histogram, ivec2(bin, 0), value);
}
