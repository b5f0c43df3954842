#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_demote_to_helper_invocation : require
#extension GL_EXT_terminate_invocation : require

// variant discard: -DKILL=discard
// variant terminate: -DKILL=terminateInvocation
// variant demote: -DKILL=demote -DDEMOTES

#include "job.glsl"

layout(location = 0) out vec4 color;

void step_or_die(uint key, uint step)
{
    if (key % 8 == step)
        KILL;
}

void main()
{
    uint pixel = uint(gl_FragCoord.y) * 32 + uint(gl_FragCoord.x), key = inputs[pixel];
    color = vec4(1, 0, 0, 0);
    for (uint step = 0; step < 4; step++) {
        step_or_die(key, step);
        outputs[pixel] = step;
    }
#ifdef DEMOTES
    // A demoted neighbour still computes, and knows what it is.
    color.g = dFdxFine(float(key & 255));
    color.b = abs(dFdxFine(float(helperInvocationEXT())));
#endif
}
