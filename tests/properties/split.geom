#version 450

layout(triangles, invocations = 2) in;
layout(triangle_strip, max_vertices = 3) out;

layout(location = 0) in vec4 color[];
layout(location = 0) out vec4 out_color;

// Each invocation emits a half of the triangle.
void main()
{
    for (int i = 0; i < 3; i++) {
        vec4 middle = (gl_in[0].gl_Position + gl_in[1].gl_Position) / 2;
        gl_Position = i == gl_InvocationID ? middle : gl_in[i].gl_Position;
        out_color = color[i];
        EmitVertex();
    }
}
