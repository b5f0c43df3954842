#version 450

struct Light {
    vec4 position, color;
};

layout(binding = 0, input_attachment_index = 0) uniform subpassInput albedos;
layout(binding = 1, input_attachment_index = 1) uniform subpassInput normals;
layout(binding = 2, input_attachment_index = 2) uniform subpassInput positions;
layout(binding = 3) uniform Lights { Light lights[32]; };

layout(location = 0) out vec4 color;

void main()
{
    vec3 albedo = subpassLoad(albedos).rgb, normal = subpassLoad(normals).xyz;
    vec3 position = subpassLoad(positions).xyz, to_eye = normalize(vec3(0, 0, -1) - position);
    vec3 sum = 0.05 * albedo;
    for (int i = 0; i < lights.length(); i++) {
        vec3 to_light = lights[i].position.xyz - position;
        float falloff = 1 / (1 + dot(to_light, to_light));
        to_light = normalize(to_light);
        float diffuse = max(dot(normal, to_light), 0);
        float specular = pow(max(dot(normal, normalize(to_light + to_eye)), 1e-3), 32);
        sum += (albedo * diffuse + specular) * lights[i].color.rgb * falloff;
    }
    color = vec4(sum, 1);
}
