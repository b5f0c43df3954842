#version 450

layout(location = 0) in vec4 color;

layout(location = 0) out vec4 out_color;

// Opaque, and a long loop that lanes leave at different times. It joins the samples' masks too,
// which can send LLVM into an endless loop.
void main()
{
    vec4 z = color;
    for (int i = 0; i < 9 && dot(z, z) < 3; i++)
        z = z.yzwx * z.wxyz - z * z.zwxy * 0.5 + color * fract(z.x * 7) + abs(z.wzyx - 0.25) / 4;
    out_color = fract(z) + fwidth(color) + gl_SampleMaskIn[0] / 64.0;
}
