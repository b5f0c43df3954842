#version 450

const uint BLOCK = 16;
layout(local_size_x = BLOCK, local_size_y = BLOCK) in;

layout(push_constant) uniform Size { uint size; };
layout(binding = 0) readonly buffer Left { float left[]; };
layout(binding = 1) readonly buffer Right { float right[]; };
layout(binding = 2) writeonly buffer Product { float product[]; };

shared float left_block[BLOCK][BLOCK];
shared float right_block[BLOCK][BLOCK];

void main()
{
    uint column = gl_GlobalInvocationID.x, row = gl_GlobalInvocationID.y;
    uint x = gl_LocalInvocationID.x, y = gl_LocalInvocationID.y;

    float sum = 0.0;
    for (uint start = 0; start < size; start += BLOCK) {
        left_block[y][x] = left[row * size + start + x];
        right_block[y][x] = right[(start + y) * size + column];
        barrier();
        for (uint k = 0; k < BLOCK; k++)
            sum += left_block[y][k] * right_block[k][x];
        barrier();
    }
    product[row * size + column] = sum;
}
