#version 450
#extension GL_GOOGLE_include_directive : require

#include "job.glsl"

layout(local_size_x = 32) in;

layout(set = 1, binding = 0, std430) buffer Window { uint window[]; };
layout(set = 1, binding = 1, r32ui) uniform uimage2D image;
layout(set = 1, binding = 2) uniform usampler2D fetched;
layout(set = 1, binding = 3, r32ui) uniform uimageBuffer texel_buffer;

// 0: scattered indices, 1: consecutive ones, 2: uniform ones.
layout(constant_id = 0) const uint PATTERN = 0;

void main()
{
    uint id = gl_GlobalInvocationID.x;
    int at = int(PATTERN == 0 ? inputs[id] : PATTERN == 1 ? id - 7 : inputs[gl_WorkGroupID.x]);
    ivec2 texel = id % 2 == 0 ? ivec2(at, 0) : ivec2(0, at);

    outputs[4 * id] = window[at];
    outputs[4 * id + 1] = imageLoad(image, texel).x;
    outputs[4 * id + 2] = texelFetch(fetched, texel, 0).x;
    outputs[4 * id + 3] = imageLoad(texel_buffer, at).x;

    if (uint(at) >= window.length()) {
        // These two may land inside the window, so they write what it holds already.
        window[at] = 0x1111;
        atomicOr(window[at], 0x1111);
        imageStore(image, texel, uvec4(1));
        imageAtomicAdd(image, texel, 1);
        imageStore(texel_buffer, at, uvec4(1));
    }
}
