#version 450

layout(local_size_x = 8, local_size_y = 4) in;

layout(set = 1, binding = 0, rgba8ui) uniform readonly uimage3D source;
layout(set = 1, binding = 1) uniform writeonly uimage2DArray mirrored;
layout(set = 1, binding = 2, rgba32f) uniform writeonly imageBuffer list;

void main()
{
    ivec3 at = ivec3(gl_GlobalInvocationID), size = imageSize(source);
    if (any(greaterThanEqual(at, size)))
        return;

    uvec4 texel = imageLoad(source, at);
    if (texel.a % 4 != 0)
        imageStore(mirrored, imageSize(mirrored) - 1 - at, texel.abgr * 200);
    imageStore(list, (at.z * size.y + at.y) * size.x + at.x, vec4(texel) / 4);
}
