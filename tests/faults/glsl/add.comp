#version 450

layout(local_size_x = 8) in;

layout(binding = 0) uniform usampler2D textures[2];
layout(binding = 1) buffer Words { uint words[]; };
layout(constant_id = 0) const uint ADDEND = 0;

void main()
{
    // A descriptor that is not known ahead, so the shader calls a routine.
    uint texel = texelFetch(textures[gl_WorkGroupID.x % 2], ivec2(0), 0).x;
    // It divides by zero in the first invocation, which must not trap.
    uint zero = uint(1.0 / (float(texel + gl_GlobalInvocationID.x) - 1000) < -1e38 && texel == 7);
    words[gl_GlobalInvocationID.x] = texel + ADDEND + gl_GlobalInvocationID.x + zero;
}
