#version 450

// Each instance is a tilted sheet over the whole screen, at a depth that is in no order.
layout(location = 0) out vec3 to_eye;
layout(location = 1) out vec3 normal;
layout(location = 2) out vec2 uv;

void main()
{
    vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2 - 1;
    float turn = 2.4 * gl_InstanceIndex, rank = (gl_InstanceIndex * 7 + 11) % 20;
    vec2 tilt = vec2(cos(turn), sin(turn));
    gl_Position = vec4(corner, 0.1 + 0.04 * rank + 0.04 * dot(corner, tilt), 1);
    to_eye = vec3(-corner, -2);
    normal = vec3(0.5 * tilt + 0.3 * corner, -1);
    uv = corner + tilt;
}
