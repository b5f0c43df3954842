#version 450

// variant late:
// variant early: -DEARLY
// variant replace: -DREPLACE

#ifdef EARLY
layout(early_fragment_tests) in;
#endif

layout(location = 0) flat in vec4 color;

layout(location = 0) out vec4 out_color;

layout(binding = 0, std430) buffer Counter { uint invocations; };

void main()
{
    atomicAdd(invocations, 1);
    if (int(gl_FragCoord.x) % 3 == 0)
        discard;
#ifdef REPLACE
    gl_FragDepth = 1 - gl_FragCoord.z;
#endif
    out_color = color;
}
