#version 450
#extension GL_GOOGLE_include_directive : require

#include "rows.glsl"

void order(inout uint low, inout uint high)
{
    if (low <= high)
        return;
    uint was_low = low;
    low = high;
    high = was_low;
}

uvec4 with_component(uvec4 vector, uint component, uint value)
{
    vector[component] = value;
    return vector;
}

void main()
{
    uint a = word(0), b = word(1), c = word(2), first, second;
    int i = int(a), j = int(b), shift = int(c & 31), low, high;
    int count = min(int(word(3) % 33), 32 - shift);
#include "integers.rows"
}
