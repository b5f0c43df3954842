#version 460
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"

// A layer for each material: the square root of the albedo, and the height.
layout(set = 0, binding = 2) uniform sampler2DArray materials;
layout(push_constant) uniform Side { float up; };

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec3 tangent;
layout(location = 3) in vec3 texcoord;
layout(location = 4) flat in vec3 tint;

layout(location = 0) out vec4 albedo_and_gloss;
layout(location = 1) out vec4 normal_and_glow;
layout(location = 2) out float eye_distance;

void main()
{
    const float STEP = 1.0 / 256.0;
    vec4 texel = texture(materials, texcoord);
    vec2 slope = vec2(texture(materials, texcoord + vec3(STEP, 0, 0)).a,
                      texture(materials, texcoord + vec3(0, STEP, 0)).a) - texel.a;

    vec3 smooth_normal = normalize(normal);
    vec3 along = normalize(tangent);
    vec3 across = cross(smooth_normal, along) * up;
    vec3 bumped = normalize(smooth_normal - 2.0 * (slope.x * along + slope.y * across));

    int material = int(round(texcoord.z));
    float gloss = material == MATERIAL_BRICK ? 0.25 : 0.8;
    albedo_and_gloss = vec4(texel.rgb * sqrt(tint), gloss);
    normal_and_glow = vec4(bumped, material == MATERIAL_PAPER ? 1.0 : 0.0);
    eye_distance = distance(position, camera.eye);
}
