#version 460
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference_uvec2 : require
#extension GL_EXT_shader_8bit_storage : require
// variant bytes: -DELEMENT=uint8_t -DVALUE=uint
// variant words: -DELEMENT=uint -DVALUE=uint
// variant vectors: -DELEMENT=uvec4 -DVALUE=uvec4
// variant addresses: -DELEMENT=uint -DVALUE=uint -DBY_ADDRESS=1

// Writes or reads 64 elements of a buffer, `stride` apart.
layout(local_size_x = 64) in;
layout(buffer_reference) buffer Element { ELEMENT value; };
layout(push_constant) uniform Push { Element start; uint first, stride, writes; };
layout(binding = 0) buffer Elements { ELEMENT elements[]; };
layout(binding = 1) buffer Results { VALUE results[]; };

#if BY_ADDRESS
Element at(uint index)
{
    uvec2 address = uvec2(start);
    uint carry;
    address.x = uaddCarry(address.x, 4 * index, carry);
    return Element(address + uvec2(0, carry));
}
#define AT(index) at(index).value
#else
#define AT(index) elements[index]
#endif

void main()
{
    uint index = first + gl_LocalInvocationIndex * stride;
    if (writes != 0)
        AT(index) = ELEMENT(VALUE(1));
    else
        results[gl_LocalInvocationIndex] = VALUE(AT(index));
}
