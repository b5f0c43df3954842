#version 460
#extension GL_GOOGLE_include_directive : require
// variant tiled: -DTILED=1
// variant plain: -DTILED=0
#include "gbuffer.glsl"

// A workgroup finds the lights that matter to one cluster.
const uint GROUP_SIZE = 8;
layout(local_size_x = GROUP_SIZE, local_size_y = GROUP_SIZE) in;

// Distances are positive, so their bits sort as they do.
shared uint nearest_bits;
shared uint furthest_bits;
shared uint mask[CLUSTER_WORDS];

// The rays through a cluster, as far as its surfaces.
struct Cone {
    vec3 axis;
    float sine, cosine;
    float nearest, furthest;
};

void measure_distances(uvec2 corner)
{
    for (uint y = gl_LocalInvocationID.y; y < CLUSTER_SIZE; y += GROUP_SIZE) {
        for (uint x = gl_LocalInvocationID.x; x < CLUSTER_SIZE; x += GROUP_SIZE) {
            uvec2 pixel = corner + uvec2(x, y);
            if (is_in_frame(pixel)) {
                uint bits = floatBitsToUint(imageLoad(distance_image, ivec2(pixel)).r);
                atomicMin(nearest_bits, bits);
                atomicMax(furthest_bits, bits);
            }
        }
    }
}

Cone cone_around(uvec2 corner)
{
    // No pixel spans a wider angle than the one in the middle of the frame.
    float sine = min(0.7072 * CLUSTER_SIZE / camera.focal_length, 1.0);
    return Cone(ray_through(vec2(corner) + 0.5 * CLUSTER_SIZE), sine, sqrt(1.0 - sine * sine),
                uintBitsToFloat(nearest_bits), uintBitsToFloat(furthest_bits));
}

bool matters(Light light, Cone cone)
{
    vec3 to_light = light.position - camera.eye;
    float range = length(to_light);
    float gap = length(cross(to_light, cone.axis)) * cone.cosine -
                dot(to_light, cone.axis) * cone.sine;

    bool lights_a_surface = gap < light.reach && range - light.reach < cone.furthest &&
                            range + light.reach > cone.nearest;
    bool glows_in_front = gap < light.halo && range - light.halo < cone.furthest;
    return lights_a_surface || glows_in_front;
}

void main()
{
    // Workgroup ids start at zero in every tile.
    uvec2 corner = TILE_OFFSET + gl_WorkGroupID.xy * CLUSTER_SIZE;
    if (!is_in_frame(corner))
        return;

    uint self = gl_LocalInvocationIndex;
    if (self == 0) {
        nearest_bits = ~0u;
        furthest_bits = 0;
    }
    if (self < CLUSTER_WORDS)
        mask[self] = 0;
    barrier();

    measure_distances(corner);
    barrier();

    // A mask, unlike a list, comes out the same whichever invocation is first.
    Cone cone = cone_around(corner);
    for (uint i = self; i < LIGHT_COUNT; i += GROUP_SIZE * GROUP_SIZE) {
        if (matters(lights[i], cone))
            atomicOr(mask[i / 32], 1u << (i % 32));
    }
    barrier();

    if (self < CLUSTER_WORDS)
        light_masks[first_mask_word(corner) + self] = mask[self];
}
