#version 450
// variant storage: -DREAD=stored
// variant uniform: -DREAD=constant
// variant texel: -DREAD=texelFetch(texels,0).x
// variant chosen: -DREAD=choices[choice].value

layout(binding = 0) readonly buffer Storage { uint stored; };
layout(binding = 1) uniform Uniform { uint constant; };
layout(binding = 2) uniform usamplerBuffer texels;
layout(binding = 3) readonly buffer Choice { uint value; } choices[2];
layout(push_constant) uniform Push { uint choice; };

layout(location = 0) out uint seen;

void main()
{
    seen = READ;
}
