#version 460
// Copies an image that no transfer command can read.
// variant single:
// variant ms: -DMS
#extension GL_GOOGLE_include_directive : require
#include "common.glsl"

layout(local_size_x = 8, local_size_y = 8) in;

#ifdef MS
layout(binding = 0) uniform sampler2DMSArray source;
#else
layout(binding = 0) uniform sampler2DArray source;
#endif
layout(binding = 1) writeonly buffer Texels { vec4 texels[]; };

void main()
{
    ivec3 at = ivec3(gl_GlobalInvocationID);
    for (int s = 0; s < samples && all(lessThan(at.xy, extent)); s++) {
        uint plane = at.z * samples + s;
        texels[(plane * extent.y + at.y) * extent.x + at.x] = texelFetch(source, at, s) * source_scale;
    }
}
