#version 450

layout(binding = 0) uniform sampler2D image;
// A position on the way in, and its colour on the way out.
layout(binding = 1) buffer Probes { vec4 probes[]; };

void main()
{
    probes[gl_WorkGroupID.x] = textureLod(image, probes[gl_WorkGroupID.x].xy, 0.0);
}
