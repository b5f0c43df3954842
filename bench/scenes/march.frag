#version 450

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

float distance_to(vec3 at)
{
    float ground = at.y + 1 + 0.15 * sin(1.3 * at.x) * cos(1.1 * at.z);
    float ball = length(vec3(mod(at.x, 3) - 1.5, at.y, mod(at.z, 3) - 1.5)) - 0.7;
    return -log(exp(-8 * min(ground, 8)) + exp(-8 * min(ball, 8))) / 8;
}

void main()
{
    vec3 at = vec3(0.3, 1.6, 0), ray = normalize(vec3((uv - 0.5) * vec2(1.78, -1) - vec2(0, 0.3), 1));
    float travelled = 0;
    for (int i = 0; i < 64 && travelled < 25; i++) {
        float room = distance_to(at + travelled * ray);
        if (room < 0.002 * travelled)
            break;
        travelled += room;
    }
    at += travelled * ray;
    const vec2 h = vec2(0.02, 0);
    vec3 normal = normalize(vec3(distance_to(at + h.xyy), distance_to(at + h.yxy), distance_to(at + h.yyx)) - distance_to(at) + 1e-6);
    vec3 lit = vec3(0.9, 0.6, 0.4) * (0.15 + max(dot(normal, vec3(0.48, 0.8, -0.36)), 0));
    color = vec4(pow(mix(lit, vec3(0.5, 0.6, 0.8), smoothstep(2, 22, travelled)), vec3(0.45)), 1);
}
