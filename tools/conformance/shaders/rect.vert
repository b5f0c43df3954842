#version 460
// Instances of the rectangle `shape`, in pixels. Each repeat is nearer than the last.
// variant flat:
// variant layered: -DLAYERED
// variant multiview: -DMULTIVIEW
// variant counted: -DCOUNTED
// variant fed: -DFED
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_multiview : require
#extension GL_ARB_shader_viewport_layer_array : require
#include "common.glsl"

layout(location = 0) flat out uint layer;
layout(location = 1) flat out uint repeat;

#if defined(COUNTED)
layout(binding = 0) buffer Counter { uint invocations; };
#elif defined(FED)
#define FEED_ACCESS readonly
#include "feed.glsl"
#endif

void main()
{
    layer = 0;
    repeat = gl_InstanceIndex;
    ivec4 rect = shape;
#if defined(LAYERED)
    layer = gl_InstanceIndex % layers;
    repeat = gl_InstanceIndex / layers;
    gl_Layer = int(layer);
#elif defined(MULTIVIEW)
    layer = gl_ViewIndex;
#elif defined(COUNTED)
    atomicAdd(invocations, 1);
#elif defined(FED)
    rect = feed.rect;
#endif

    // The corners are 0 1 2, 1 2 3.
    int corner = gl_VertexIndex % 3 + gl_VertexIndex / 3;
    vec2 pixel = vec2((corner & 1) == 0 ? rect.x : rect.z, corner < 2 ? rect.y : rect.w);
    gl_Position = vec4(pixel / vec2(extent) * 2 - 1, max(depth - 2 * repeat, 0) / 255, 1);
}
