#version 450

// Spheres of 16 by 8 quads, 20 to a row, that overlap their neighbours.
layout(location = 0) out vec3 to_eye;
layout(location = 1) out vec3 normal;
layout(location = 2) out vec2 uv;

void main()
{
    uv = vec2(gl_VertexIndex % 17 / 16.0, gl_VertexIndex / 17 / 8.0);
    vec2 angle = uv * vec2(6.2831853, 3.1415927);
    normal = vec3(cos(angle.x) * sin(angle.y), cos(angle.y), sin(angle.x) * sin(angle.y));
    vec3 centre = vec3(gl_InstanceIndex % 20 - 9.5, gl_InstanceIndex / 20 - 5.5, 10 + gl_InstanceIndex * 7 % 5 * 0.2);
    vec3 position = centre + 0.8 * normal;
    to_eye = -position;
    gl_Position = vec4(position.xy * vec2(1.08, 1.92), (position.z - 5) * 1.5, position.z);
}
