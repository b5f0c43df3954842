#version 450

layout(push_constant) uniform Sprite { vec4 colors[3], place; };

layout(location = 0) out vec2 uv;

void main()
{
    uv = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
    gl_Position = vec4((place.xy + uv * place.zw) / vec2(960, 540) - 1, 0, 1);
}
