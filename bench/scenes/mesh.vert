#version 450

layout(push_constant) uniform Camera { mat4 projection; };

layout(location = 0) in vec3 vertex_position;
layout(location = 1) in vec3 vertex_normal;
layout(location = 2) in vec2 vertex_uv;

layout(location = 0) out vec3 to_eye;
layout(location = 1) out vec3 normal;
layout(location = 2) out vec2 uv;

void main()
{
    gl_Position = projection * vec4(vertex_position, 1);
    to_eye = vec3(0, 0, -10) - vertex_position;
    normal = vertex_normal;
    uv = vertex_uv;
}
