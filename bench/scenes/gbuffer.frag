#version 450

layout(binding = 0) uniform sampler2D albedo;

layout(location = 0) in vec3 to_eye;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;

layout(location = 0) out vec4 out_albedo;
layout(location = 1) out vec4 out_normal;
layout(location = 2) out vec4 out_position;

void main()
{
    out_albedo = texture(albedo, uv * 0.25);
    out_normal = vec4(normalize(normal), 0);
    out_position = vec4(-to_eye, 1);
}
