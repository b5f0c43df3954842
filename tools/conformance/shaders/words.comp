#version 460
// variant fill: -DFILL
// variant copy:
// variant copy_uniform: -DUNIFORM
// variant copy_texels: -DTEXELS
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

layout(local_size_x = 64) in;

layout(binding = 0) writeonly buffer Target { uint target[]; };
#if defined(UNIFORM)
layout(binding = 1) uniform Source { uvec4 source[256]; };
#elif defined(TEXELS)
layout(binding = 1) uniform usamplerBuffer source;
#elif !defined(FILL)
layout(binding = 1) readonly buffer Source { uint source[]; };
#endif

void main()
{
    uint i = gl_GlobalInvocationID.x;
#if defined(FILL)
    target[i] = seed << 16 | i;
#elif defined(UNIFORM)
    target[i] = source[i / 4][i % 4];
#elif defined(TEXELS)
    target[i] = texelFetch(source, int(i)).x;
#else
    target[i] = source[i];
#endif
}
