#version 450
#extension GL_EXT_samplerless_texture_functions : require

// variant one: -DTEXTURE=texture2DArray -DSAMPLES=1
// variant several: -DTEXTURE=texture2DMSArray -DSAMPLES=textureSamples(image)

layout(local_size_x_id = 0) in;

layout(binding = 0, std430) writeonly buffer Samples { vec4 samples[]; };
layout(binding = 1) uniform TEXTURE image;

void main()
{
    ivec3 at = ivec3(gl_GlobalInvocationID);
    uint pixel = (at.z * gl_NumWorkGroups.y + at.y) * gl_WorkGroupSize.x + at.x;
    for (int i = 0; i < SAMPLES; i++)
        samples[pixel * SAMPLES + i] = texelFetch(image, at, i);
}
