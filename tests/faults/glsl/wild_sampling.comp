#version 450
// variant layers: -DSAMPLER=sampler2DArray -DCOORD=xyz -DSLOPE=xy -DFETCHES -DGATHERS
// variant volume: -DSAMPLER=sampler3D -DCOORD=xyz -DSLOPE=xyz -DFETCHES
// variant cubes: -DSAMPLER=samplerCubeArray -DCOORD=xyzw -DSLOPE=xyz -DGATHERS

layout(local_size_x = 64) in;

layout(binding = 0) uniform SAMPLER image;
layout(binding = 1) readonly buffer Inputs { vec4 inputs[][3]; };
layout(binding = 2) writeonly buffer Outputs { vec4 outputs[]; };

void main()
{
    uint id = gl_GlobalInvocationID.x;
    vec4 at = inputs[id][0], a = inputs[id][1], b = inputs[id][2];
    vec4 seen = vec4(textureLod(image, at.COORD, a.w).x,
                     textureGrad(image, at.COORD, a.SLOPE, b.SLOPE).x, 0, 0);
#ifdef FETCHES
    seen.z = texelFetch(image, ivec3(at), int(a.w)).x;
#endif
#ifdef GATHERS
    seen.w = dot(textureGather(image, at.COORD), vec4(0.25));
#endif
    outputs[id] = seen;
}
