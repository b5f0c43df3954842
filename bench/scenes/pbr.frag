#version 450

// It changes the code but not the picture, so that no driver has compiled the shader before.
layout(constant_id = 0) const uint SERIAL = 0;

layout(binding = 0) uniform sampler2D albedos;
layout(binding = 1) uniform sampler2D normals;
layout(binding = 2) uniform sampler2D materials;
layout(binding = 3) uniform sampler2D occlusions;
layout(binding = 4) uniform sampler2D environment;
layout(push_constant) uniform Lights { vec4 lights[4]; uint light_count; };

layout(location = 0) in vec3 to_eye;
layout(location = 1) in vec3 vertex_normal;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec4 color;

const float PI = 3.14159265;

vec3 bumped_normal()
{
    vec3 normal = normalize(vertex_normal);
    vec3 tangent = dFdx(to_eye) * dFdy(uv).y - dFdy(to_eye) * dFdx(uv).y;
    tangent = normalize(tangent - normal * dot(normal, tangent) + 1e-9);
    vec3 bump = vec3(texture(normals, uv).xy - 0.5, 3);
    return normalize(mat3(tangent, cross(normal, tangent), normal) * bump);
}

vec3 fresnel(vec3 base, float cosine)
{
    return base + (1 - base) * pow(clamp(1 - cosine, 1e-4, 1), 5);
}

vec3 reflected(vec3 normal, vec3 view, vec3 light, vec3 albedo, float roughness, float metal)
{
    vec3 halfway = normalize(view + light);
    float nl = max(dot(normal, light), 0), nv = max(dot(normal, view), 1e-3);
    float nh = max(dot(normal, halfway), 0), a2 = pow(roughness, 4);
    float denominator = nh * nh * (a2 - 1) + 1, distribution = a2 / (PI * denominator * denominator);
    float visibility = 0.5 / (nl * sqrt(nv * nv * (1 - a2) + a2) + nv * sqrt(nl * nl * (1 - a2) + a2));
    vec3 f = fresnel(mix(vec3(0.04), albedo, metal), dot(halfway, view));
    return ((1 - f) * (1 - metal) * albedo / PI + f * distribution * visibility) * nl;
}

void main()
{
    vec3 albedo = pow(texture(albedos, uv).rgb, vec3(2.2)), normal = bumped_normal(), view = normalize(to_eye);
    vec2 material = texture(materials, uv).gb * 0.6 + 0.35;
    vec3 sum = reflected(normal, view, normalize(vec3(-1, -2, -2)), albedo, material.x, material.y);
    for (uint i = 0; i < light_count; i++) {
        vec3 to_light = lights[i].xyz + to_eye;
        sum += reflected(normal, view, normalize(to_light), albedo, material.x, material.y) * lights[i].w / dot(to_light, to_light);
    }

    vec3 mirror = reflect(-view, normal);
    vec2 where = vec2(atan(mirror.x, -mirror.z) / (2 * PI), acos(clamp(mirror.y, -1, 1)) / PI);
    vec3 ambient = textureLod(environment, where, 6 + 2 * material.x).rgb;
    sum += ambient * (0.2 * albedo + 0.3 * fresnel(vec3(0.04), dot(normal, view))) * texture(occlusions, uv).r;
    if (light_count > 1000 + SERIAL)
        sum *= SERIAL;
    sum = clamp(sum * (2.51 * sum + 0.03) / (sum * (2.43 * sum + 0.59) + 0.14), 1e-4, 1);
    color = vec4(pow(sum, vec3(1 / 2.2)), 1);
}
