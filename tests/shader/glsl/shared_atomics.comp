#version 450
#extension GL_GOOGLE_include_directive : require

#include "job.glsl"

layout(local_size_x = 200) in;

// As struct bin of test_memory.c.
shared uint count, least, most, parity, common_bits, last, sum;
shared int signed_least, signed_most;

void main()
{
    uint id = gl_LocalInvocationIndex, value = inputs[id];
    if (id == 0) {
        count = most = parity = last = sum = 0;
        signed_least = signed_most = 0;
        least = common_bits = ~0u;
    }
    barrier();

    atomicAdd(count, 1);
    atomicMin(least, value);
    atomicMax(most, value);
    atomicMin(signed_least, int(value));
    atomicMax(signed_most, int(value));
    atomicXor(parity, value);
    atomicAnd(common_bits, value | 0xfffff000u);
    outputs[9 + id] = atomicExchange(last, value);
    uint seen = 0, assumed;
    do {
        assumed = seen;
        seen = atomicCompSwap(sum, assumed, assumed + value);
    } while (seen != assumed);
    barrier();

    if (id < 9)
        outputs[id] = uint[](count, least, most, signed_least, signed_most, parity, common_bits, last, sum)[id];
}
