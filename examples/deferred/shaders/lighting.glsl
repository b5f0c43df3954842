// The look of the scene. Nothing here knows of tiles.

struct Surface {
    vec3 ray; // from the eye
    float range;
    vec3 position;
    vec3 normal;
    vec3 albedo;
    float gloss;
    float glow;
};

const float MIST_DENSITY = 0.042;

float squared(float x)
{
    return x * x;
}

// What lies below the surface is a reflection, which is brightest at a grazing angle.
vec3 water_tint(vec3 position, vec3 ray)
{
    float fresnel = mix(0.2, 0.7, squared(squared(1.0 - abs(ray.y))));
    return position.y < 0.0 ? fresnel * vec3(0.7, 0.92, 1.0) : vec3(1);
}

vec3 unlit_color(Surface surface)
{
    vec3 ambient = vec3(0.010, 0.034, 0.062) * (1.0 - 0.7 * surface.normal.z);
    float facing = max(-dot(surface.normal, surface.ray), 0.0);
    return surface.albedo * (ambient + surface.glow * mix(1.0, 7.0, facing * facing * facing));
}

// Exactly zero from the light's reach on, so culling changes no pixel.
vec3 reflected_light(Light light, Surface surface)
{
    vec3 to_light = light.position - surface.position;
    float range_squared = dot(to_light, to_light);
    float fade = max(1.0 - squared(range_squared / squared(light.reach)), 0.0);
    vec3 direction = to_light * inversesqrt(range_squared);
    float irradiance = max(dot(surface.normal, direction), 0.0) * squared(fade) /
                       (range_squared + 0.3);

    vec3 halfway = direction - surface.ray;
    float alignment = squared(dot(surface.normal, halfway)) / (dot(halfway, halfway) + 1e-6);
    float spread = squared(squared(1.0 - 0.75 * surface.gloss));
    float highlight = 0.03 * spread / squared(max(1.0 - alignment, 0.0) + spread);
    return light.color * irradiance * (surface.albedo + highlight);
}

// The glow where the ray passes the light, hidden as far as the surface is in front of it.
vec3 halo_light(Light light, Surface surface)
{
    vec3 to_light = light.position - camera.eye;
    float along = dot(to_light, surface.ray);
    vec3 miss = to_light - along * surface.ray;
    float miss_squared = dot(miss, miss) / squared(light.halo);
    float fade = max(1.0 - miss_squared, 0.0);
    float visible = along > 0.0 ? smoothstep(-0.5, 0.5, (surface.range - along) / light.halo) : 0.0;
    float glow = 0.006 * fade * fade * fade / (miss_squared + 0.012);
    return light.color * water_tint(light.position, surface.ray) * glow * visible /
           (1.0 + squared(MIST_DENSITY * along));
}

vec3 through_mist(vec3 color, Surface surface)
{
    float ahead = squared(squared(max(surface.ray.z, 0.0)));
    vec3 mist = mix(vec3(0.002, 0.008, 0.020), vec3(0.030, 0.170, 0.260), squared(ahead));
    mist *= mix(vec3(1), water_tint(surface.position, surface.ray), min(abs(surface.ray.y) * 12.0, 1.0));
    return mix(mist, color, exp(-squared(MIST_DENSITY * surface.range)));
}

vec3 tone_map(vec3 color)
{
    vec3 exposed = 1.0 - exp(-1.2 * color);
    return pow(max(exposed, 1e-6), vec3(1.0 / 1.8));
}
