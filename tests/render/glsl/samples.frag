#version 450

// variant identity: -DIDENTITY
// variant masks:

layout(location = 0) out vec4 color;

void main()
{
#ifdef IDENTITY
    color = vec4(gl_SampleID, gl_SamplePosition, gl_SampleMaskIn[0]);
#else
    color = vec4(gl_SampleMaskIn[0]);
    gl_SampleMask[0] = int(gl_FragCoord.x);
#endif
}
