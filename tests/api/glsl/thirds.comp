#version 450

layout(local_size_x = 64) in;

layout(binding = 0, std430) buffer Values { float values[]; };

void main()
{
    // Inexact, and for the first value invalid.
    uint i = gl_GlobalInvocationID.x;
    values[i] = i == 0 ? values[i] / values[i] : values[i] * (1.0 / 3);
}
