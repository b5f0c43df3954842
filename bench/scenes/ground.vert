#version 450

// Each instance is a plane that fills the screen and recedes towards its top.
layout(location = 0) out vec2 uv;

void main()
{
    vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2 - 1;
    float w = corner.y < 0 ? 8 : 1, turn = 0.7 * gl_InstanceIndex;
    gl_Position = vec4(corner * w, 0, w);
    uv = mat2(cos(turn), sin(turn), -sin(turn), cos(turn)) * vec2(corner.x * w, w);
}
