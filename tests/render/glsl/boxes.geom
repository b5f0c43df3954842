#version 450

// Each invocation turns a point into a row of as many boxes as its alpha says, in its own viewport.
layout(points, invocations = 2) in;
layout(triangle_strip, max_vertices = 12) out;

layout(push_constant) uniform Size { vec2 pixel; };

layout(location = 0) in vec4 color[];
layout(location = 0) out vec4 out_color;

void main()
{
    for (int box = 0; box < int(color[0].a); box++) {
        for (int corner = 0; corner < 4; corner++) {
            vec2 offset = vec2(5 * box + 3 * (corner / 2), 4 * (corner % 2));
            gl_Position = gl_in[0].gl_Position + vec4(offset * pixel, 0, 0);
            gl_ViewportIndex = gl_InvocationID;
            out_color = vec4(color[0].r, gl_PrimitiveIDIn, box, gl_InvocationID);
            EmitVertex();
        }
        EndPrimitive();
    }
}
