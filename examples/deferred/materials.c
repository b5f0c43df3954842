#include "materials.h"

#include "shaders/constants.h"

enum {
    LEVELS = 10,
    SIZE = 1 << (LEVELS - 1)
};

struct texel {
    struct vec3 albedo;
    float height;
};

static float lattice(uint32_t x, uint32_t y, uint32_t period)
{
    return kit_hash((period * SIZE + y % period) * SIZE + x % period);
}

static float ease(float t)
{
    t = kit_saturate(t);
    return t * t * (3.0f - 2.0f * t);
}

/* Five octaves of smooth noise, about 0.5 on average, that repeat with the texture. */
static float noise(float u, float v, uint32_t period)
{
    float sum = 0.0f, weight = 0.52f;
    for (int octave = 0; octave < 5; octave++) {
        const float x = u * (float)period, y = v * (float)period;
        const uint32_t i = (uint32_t)x, j = (uint32_t)y;
        const float s = ease(x - (float)i), t = ease(y - (float)j);
        sum += weight *
               kit_mix(kit_mix(lattice(i, j, period), lattice(i + 1, j, period), s),
                       kit_mix(lattice(i, j + 1, period), lattice(i + 1, j + 1, period), s), t);
        weight *= 0.5f;
        period *= 2;
    }
    return sum;
}

static struct texel marble(float u, float v)
{
    const float vein = sqrtf(fabsf(sinf(KIT_PI * (3.0f * (u + v) + 2.6f * noise(u, v, 6)))));
    const float grain = noise(u, v, 24);
    const struct vec3 stone = vec3_mix(vec3(0.46f, 0.44f, 0.44f), vec3(0.74f, 0.70f, 0.64f), vein);
    return (struct texel){vec3_scale(stone, 0.65f + 0.6f * grain), 0.35f * grain};
}

static struct texel fluted_marble(float u, float v)
{
    const struct texel stone = marble(u, v);
    const float flute = fabsf(sinf(KIT_PI * 20.0f * u));
    return (struct texel){vec3_scale(stone.albedo, 1.1f - 0.35f * flute),
                          0.85f * (1.0f - flute) + 0.4f * stone.height};
}

/* Courses run along v. */
static struct texel brick(float u, float v)
{
    const uint32_t courses = 12, bricks_per_course = 4;
    const float across = u * (float)courses;
    const uint32_t course = (uint32_t)across;
    const float along = v * (float)bricks_per_course + 0.5f * (float)(course % 2);
    const float edge = fminf(0.5f - fabsf(across - floorf(across) - 0.5f),
                             3.0f * (0.5f - fabsf(along - floorf(along) - 0.5f)));
    const float grain = noise(u, v, 16), face = ease(9.0f * edge - 1.2f * grain);

    const float firing = kit_hash(course * bricks_per_course + (uint32_t)along % bricks_per_course);
    const struct vec3 clay = vec3_mix(vec3(0.36f, 0.18f, 0.12f), vec3(0.72f, 0.50f, 0.33f), firing);
    const struct vec3 color = vec3_mix(vec3(0.17f, 0.15f, 0.13f), clay, face);
    return (struct texel){vec3_scale(color, 0.6f + 0.8f * grain), 0.45f * face + 0.5f * grain};
}

/* u goes around the middle. */
static struct texel leaf(float u, float v)
{
    const float blade = ease(5.0f * (1.0f - v) * fabsf(sinf(KIT_PI * 15.0f * u)));
    const struct vec3 green = vec3_mix(vec3(0.30f, 0.55f, 0.16f), vec3(0.07f, 0.32f, 0.11f), blade);
    return (struct texel){vec3_scale(green, 0.5f + noise(u, v, 4)), 0.3f * blade};
}

/* On ribs, with a dark cap at each end. */
static struct texel paper(float u, float v)
{
    const float between_ribs = ease(2.0f * fabsf(sinf(KIT_PI * 12.0f * u)));
    const float between_caps = ease(30.0f * (0.39f - fabsf(v - 0.5f)));
    const float white = kit_mix(0.01f, kit_mix(0.55f, 1.0f, between_ribs), between_caps);
    return (struct texel){vec3(white, white, white), 0.0f};
}

static uint8_t to_byte(float value)
{
    return (uint8_t)lrintf(255.0f * kit_saturate(value));
}

const struct kit_image *materials_create(struct kit *kit)
{
    struct texel (*const painters[MATERIAL_COUNT])(float u, float v) = {
        [MATERIAL_MARBLE] = marble, [MATERIAL_BRICK] = brick,          [MATERIAL_LEAF] = leaf,
        [MATERIAL_PAPER] = paper,   [MATERIAL_FLUTED] = fluted_marble,
    };
    uint8_t *texels = kit_alloc(kit, (size_t)MATERIAL_COUNT * SIZE * SIZE * 4), *next = texels;
    for (int material = 0; material < MATERIAL_COUNT; material++) {
        for (int y = 0; y < SIZE; y++) {
            for (int x = 0; x < SIZE; x++) {
                const struct texel texel = painters[material]((float)x / SIZE, (float)y / SIZE);
                *next++ = to_byte(sqrtf(texel.albedo.x));
                *next++ = to_byte(sqrtf(texel.albedo.y));
                *next++ = to_byte(sqrtf(texel.albedo.z));
                *next++ = to_byte(texel.height);
            }
        }
    }

    const struct kit_image_params params = {
        .width = SIZE,
        .height = SIZE,
        .layers = MATERIAL_COUNT,
        .levels = LEVELS,
        .usage = VK_IMAGE_USAGE_SAMPLED_BIT,
        .data = texels,
    };
    return kit_image(kit, &params);
}
