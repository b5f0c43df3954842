// What every shader knows of the frame. The water's surface is y = 0.
#include "constants.h"

struct Light {
    vec3 position;
    float reach; // it lights nothing further away
    vec3 color;
    float halo; // the radius of its glow in the mist
};

layout(set = 0, binding = 0) uniform Camera {
    vec3 eye;
    float focal_length; // in pixels
    vec3 right;
    uint width;
    vec3 down;
    uint height;
    vec3 forward;
} camera;

layout(set = 0, binding = 1) readonly buffer Lights { Light lights[LIGHT_COUNT]; };

uvec2 frame_size()
{
    return uvec2(camera.width, camera.height);
}

vec3 ray_through(vec2 position)
{
    vec2 offset = (position - 0.5 * vec2(frame_size())) / camera.focal_length;
    return normalize(camera.forward + offset.x * camera.right + offset.y * camera.down);
}
