#version 450
#extension GL_EXT_shader_explicit_arithmetic_types_int64 : require

struct Inner { int first; int64_t wide; int last; };
struct Outer { int before; Inner inner; int after; };

layout(location = 0, xfb_buffer = 0, xfb_stride = 40, xfb_offset = 0) out Outer outer;

void main()
{
    gl_Position = vec4(0, 0, 0, 1);
    outer = Outer(1, Inner(2, 0x400000003l, 5), 6);
}
