#version 450

layout(push_constant) uniform Colors { vec4 left, right, bottom; };
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main()
{
    color = mix(mix(left, right, uv.x), bottom, uv.y);
}
