#version 450

// Ten attributes are floats, two are unsigned and two are signed.
layout(location = 0) in vec4 floats[10];
layout(location = 10) in uvec4 unsigneds[2];
layout(location = 12) in ivec4 signeds[2];

layout(binding = 0, std430) writeonly buffer Fetched { vec4 fetched[][14]; };

void main()
{
    for (int i = 0; i < 10; i++)
        fetched[gl_VertexIndex][i] = floats[i];
    for (int i = 0; i < 2; i++) {
        fetched[gl_VertexIndex][10 + i] = unsigneds[i];
        fetched[gl_VertexIndex][12 + i] = signeds[i];
    }
    gl_Position = vec4(0, 0, 0, 1);
    gl_PointSize = 1;
}
