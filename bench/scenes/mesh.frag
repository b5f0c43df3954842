#version 450

layout(binding = 0) uniform sampler2D albedo;

layout(location = 0) in vec3 to_eye;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec4 color;

const vec3 TO_LIGHT = normalize(vec3(-0.4, -0.6, -0.7));

void main()
{
    vec3 unit_normal = normalize(normal);
    vec3 halfway = normalize(normalize(to_eye) + TO_LIGHT);
    float diffuse = max(dot(unit_normal, TO_LIGHT), 0.0);
    float specular = pow(max(dot(unit_normal, halfway), 1e-3), 40.0);
    color = vec4(texture(albedo, uv).rgb * (0.15 + 0.8 * diffuse) + 0.4 * specular, 1);
}
