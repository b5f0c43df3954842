#version 460

layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main()
{
    vec3 sky = mix(vec3(0.10, 0.22, 0.42), vec3(0.98, 0.66, 0.30), uv.y * 1.4);
    if (length((uv - vec2(0.66, 0.52)) * vec2(16, 9)) < 1.5)
        sky = vec3(1.0, 0.93, 0.66);

    for (int ridge = 0; ridge < 3; ridge++) {
        float phase = uv.x * (5 + 2 * ridge) + 2 * ridge;
        if (uv.y > 0.60 + 0.12 * ridge + 0.05 * sin(phase) + 0.015 * sin(3.1 * phase))
            sky = vec3(0.16, 0.36, 0.38) * (1.0 - 0.32 * ridge);
    }
    color = vec4(sky, 1);
}
