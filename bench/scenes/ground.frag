#version 450

layout(binding = 0) uniform sampler2D albedo;
layout(binding = 1) uniform sampler2D detail;

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main()
{
    color = vec4(texture(albedo, uv).rgb * (0.5 + texture(detail, uv.yx * 1.7).rgb), 0.5);
}
