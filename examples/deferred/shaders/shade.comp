#version 460
#extension GL_GOOGLE_include_directive : require
// variant tiled: -DTILED=1
// variant plain: -DTILED=0
#include "gbuffer.glsl"
#include "lighting.glsl"

// An invocation shades one pixel. For vkCmdDispatchTileQCOM the driver chooses the local size.
#if TILED
layout(shading_rate_xQCOM = 1, shading_rate_yQCOM = 1, shading_rate_zQCOM = 1) in;
#else
layout(local_size_x = PLAIN_GROUP_SIZE, local_size_y = PLAIN_GROUP_SIZE) in;
#endif

Surface load_surface(ivec2 pixel)
{
    vec4 color = imageLoad(color_image, pixel);
    vec4 normal = imageLoad(normal_image, pixel);

    Surface surface;
    surface.ray = ray_through(vec2(pixel) + 0.5);
    surface.range = imageLoad(distance_image, pixel).r;
    surface.position = camera.eye + surface.ray * surface.range;
    surface.normal = normal.xyz;
    surface.albedo = color.rgb * color.rgb;
    surface.gloss = color.a;
    surface.glow = normal.a;
    return surface;
}

void main()
{
    // Invocation ids start at zero in every tile.
    uvec2 pixel = TILE_OFFSET + gl_GlobalInvocationID.xy;
    if (!is_in_frame(pixel))
        return;

    Surface surface = load_surface(ivec2(pixel));
    vec3 reflected = unlit_color(surface);
    vec3 halos = vec3(0);
    uint first_word = first_mask_word(pixel);
    for (uint word = 0; word < CLUSTER_WORDS; word++) {
        for (uint bits = light_masks[first_word + word]; bits != 0; bits &= bits - 1) {
            Light light = lights[word * 32 + findLSB(bits)];
            reflected += reflected_light(light, surface);
            halos += halo_light(light, surface);
        }
    }

    vec3 color = through_mist(reflected * water_tint(surface.position, surface.ray), surface) + halos;
    imageStore(color_image, ivec2(pixel), vec4(tone_map(color), 1));
}
