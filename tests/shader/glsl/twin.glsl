// The shader's side of twin.h. The file that includes it defines run().
#include "job.glsl"

const uint GROUP_SIZE = 40, INVOCATIONS = 1000;

#if defined(VERTEX)
#define INVOCATION gl_VertexIndex
#define GROUP 0
#elif defined(FRAGMENT)
#define INVOCATION (uint(gl_FragCoord.y) * GROUP_SIZE + uint(gl_FragCoord.x))
#define GROUP 0
#else
layout(local_size_x = GROUP_SIZE) in;
#define INVOCATION gl_GlobalInvocationID.x
#define GROUP gl_WorkGroupID.x
#endif

void note(uint value)
{
    outputs[INVOCATIONS + INVOCATION] = outputs[INVOCATIONS + INVOCATION] * 31 + value;
}

uint run(uint a, uint b, uint u);

void main()
{
    outputs[INVOCATION] =
        run(inputs[INVOCATION], inputs[INVOCATIONS + INVOCATION], inputs[2 * INVOCATIONS + GROUP]);
#ifdef VERTEX
    gl_PointSize = 1;
#endif
}

#define static
