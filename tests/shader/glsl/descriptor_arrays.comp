#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_nonuniform_qualifier : require
#extension GL_EXT_samplerless_texture_functions : require

#include "rows.glsl"

layout(set = 1, binding = 0, std430) readonly buffer Storage { uint words[]; } storages[3];
layout(set = 1, binding = 1) uniform Uniform { uvec4 words; } uniforms[3];
layout(set = 1, binding = 2) uniform usamplerBuffer texel_buffers[3];
layout(set = 1, binding = 3, r32ui) uniform readonly uimage2D images[3];
layout(set = 1, binding = 4) uniform utexture2D textures[];
layout(set = 1, binding = 5) uniform sampler samplers[2];

void main()
{
    uint pick = word(0) % 3, shared_pick = inputs[0] % 3;
    int n = int(word(1) % 4);
#include "descriptor_arrays.rows"
}
