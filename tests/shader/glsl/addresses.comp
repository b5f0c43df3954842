#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_buffer_reference2 : require
#extension GL_EXT_buffer_reference_uvec2 : require

#include "job.glsl"

layout(local_size_x = 32) in;

layout(buffer_reference) buffer Node;
layout(buffer_reference, std430, buffer_reference_align = 16) buffer Node {
    Node next;
    uint value;
    uint visits;
};

layout(push_constant) uniform Pushed { Node nodes; };

void main()
{
    uint sum = 0;
    for (Node node = nodes + gl_GlobalInvocationID.x; uvec2(node) != uvec2(0); node = node.next) {
        sum += node.value;
        atomicAdd(node.visits, 1);
    }
    outputs[gl_GlobalInvocationID.x] = sum;
}
