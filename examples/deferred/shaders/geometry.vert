#version 460
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"

// The scene is drawn twice: as it is, and upside down as its reflection in the water.
layout(push_constant) uniform Side { float up; };

layout(location = 0) in vec3 vertex_position;
layout(location = 1) in vec3 vertex_normal;
layout(location = 2) in vec3 vertex_tangent;
layout(location = 3) in vec3 vertex_texcoord;
layout(location = 4) in vec3 instance_position;
layout(location = 5) in vec2 instance_turn; // the cosine and the sine, times the scale
layout(location = 6) in vec3 instance_tint;

layout(location = 0) out vec3 position;
layout(location = 1) out vec3 normal;
layout(location = 2) out vec3 tangent;
layout(location = 3) out vec3 texcoord;
layout(location = 4) flat out vec3 tint;

const float NEAR = 0.25;

void main()
{
    vec2 turn = instance_turn;
    mat3 model = mat3(turn.x, 0, turn.y, 0, length(turn) * up, 0, -turn.y, 0, turn.x);
    position = model * vertex_position + instance_position * vec3(1, up, 1);
    normal = model * vertex_normal;
    tangent = model * vertex_tangent;
    texcoord = vertex_texcoord;
    tint = instance_tint;

    // Ripples bend the reflection.
    float depth = max(-position.y, 0.0);
    position.x += 0.022 * min(depth, 1.5) * sin(depth * 13.0 + 3.0 * sin(depth * 3.7 + position.z));

    vec3 view = (position - camera.eye) * mat3(camera.right, camera.down, camera.forward);
    gl_Position = vec4(2.0 * camera.focal_length * view.xy / vec2(frame_size()), NEAR, view.z);
}
