#version 450

layout(set = 0, binding = 0) uniform Uniform { uint value; } uniforms[2];
layout(set = 0, binding = 1, std430) readonly buffer Storage { uint value; } storages[2];
layout(set = 1, binding = 0, std430) writeonly buffer Result { uvec4 results[]; };
layout(push_constant) uniform Pushed { uint slot; };

void main()
{
    results[slot] =
        uvec4(uniforms[0].value, uniforms[1].value, storages[0].value, storages[1].value);
}
