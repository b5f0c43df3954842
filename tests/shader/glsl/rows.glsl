// The shader's side of rows.h.
#include "job.glsl"

layout(local_size_x_id = 0) in;

const uint INVOCATIONS = 512, ARGUMENTS = 16;

uint index = gl_WorkGroupSize.x == 1 ? gl_WorkGroupID.x : gl_GlobalInvocationID.x;
uint row = 0;

uint word(uint argument)
{
    return inputs[index * ARGUMENTS + argument];
}

float real(uint argument)
{
    return uintBitsToFloat(word(argument));
}

vec4 real4(uint first)
{
    return vec4(real(first), real(first + 1), real(first + 2), real(first + 3));
}

void put(uint result)
{
    outputs[row++ * INVOCATIONS + index] = result;
}

#define SAME(both) put(uint(both))
#define ROW(glsl, c) SAME(glsl)
#define ROW_IF(defined, glsl, c) SAME(glsl)
#define REAL(glsl, c) put(floatBitsToUint(float(glsl)))
#define NEAR(tolerance, glsl, c) REAL(glsl, 0)
