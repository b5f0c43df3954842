#version 450
#extension GL_GOOGLE_include_directive : require

#include "job.glsl"

layout(isolines) in;

layout(location = 0) in uint values[];

void main()
{
    for (int i = 0; i < gl_PatchVerticesIn; i++)
        outputs[i] = values[i];
}
