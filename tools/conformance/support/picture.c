#include "picture.h"

#include "../runner/case.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

struct rect rect_grow(struct rect rect, VkExtent2D margin)
{
    const int32_t x = (int32_t)margin.width, y = (int32_t)margin.height;
    return (struct rect){rect.left - x, rect.top - y, rect.right + x, rect.bottom + y};
}

struct rect rect_intersect(struct rect a, struct rect b)
{
    return (struct rect){clamp(a.left, b.left, b.right), clamp(a.top, b.top, b.bottom),
                         clamp(a.right, b.left, b.right), clamp(a.bottom, b.top, b.bottom)};
}

uint32_t picture_planes(const struct picture *picture)
{
    return picture->layers * picture->samples;
}

static size_t texel_count(const struct picture *picture)
{
    return (size_t)picture->width * picture->height * picture_planes(picture);
}

struct picture picture_create(struct kit *kit, struct picture like)
{
    like.codes = kit_alloc(kit, texel_count(&like) * sizeof(float[4]));
    return like;
}

struct picture picture_copy(struct kit *kit, const struct picture *from)
{
    const struct picture copy = picture_create(kit, *from);
    memcpy(copy.codes, from->codes, texel_count(from) * sizeof(float[4]));
    return copy;
}

struct rect picture_rect(const struct picture *picture)
{
    return (struct rect){0, 0, (int32_t)picture->width, (int32_t)picture->height};
}

void picture_fill(struct picture *picture, struct rect rect, uint32_t plane, const float codes[4])
{
    FOR_EACH_PIXEL (x, y, rect)
        memcpy(picture_at(picture, x, y, plane), codes, sizeof(float[4]));
}

uint32_t pattern(int32_t x, int32_t y, uint32_t layer, uint32_t sample, uint32_t seed)
{
    uint32_t h = (uint32_t)x * 0x9e3779b1u + (uint32_t)y * 0x85ebca77u +
                 (seed * 64 + layer * 8 + sample) * 0xc2b2ae3du;
    h = (h ^ (h >> 15)) * 0x2c1b3c6du;
    return h ^ (h >> 13);
}

void picture_paint(struct picture *picture, uint32_t seed)
{
    const struct rect all = picture_rect(picture);
    for (uint32_t plane = 0; plane < picture_planes(picture); plane++) {
        const uint32_t layer = plane / picture->samples, sample = plane % picture->samples;
        FOR_EACH_PIXEL (x, y, all) {
            const uint32_t noise = pattern(x, y, layer, sample, seed);
            float *codes = picture_at(picture, x, y, plane);
            for (uint32_t c = 0; c < 4; c++)
                codes[c] = (float)(noise >> 8 * c & 255);
        }
    }
}

/* The planes are stacked from top to bottom. */
static void save(struct kit *kit, const char *name, const char *kind, const struct picture *picture)
{
    uint8_t *rgba = kit_alloc(kit, texel_count(picture) * 4);
    for (size_t i = 0; i < texel_count(picture) * 4; i++) {
        const float code = picture->codes[picture->channels == 1 ? i / 4 * 4 : i];
        rgba[i] = (uint8_t)fminf(fmaxf(code, 0), 255);
    }
    char suffix[64];
    snprintf(suffix, sizeof(suffix), "%s.%s.png", name, kind);
    kit_write_png(
        (struct kit_picture){picture->width, picture->height * picture_planes(picture), rgba},
        case_evidence_path(suffix));
}

static bool texel_matches(const float *actual, const float *expected, uint32_t channels,
                          float tolerance)
{
    for (uint32_t c = 0; c < channels; c++) {
        if (!(fabsf(actual[c] - expected[c]) <= tolerance) && !isnan(expected[c]))
            return false;
    }
    return true;
}

void expect_picture(struct kit *kit, const char *name, const struct picture *actual,
                    const struct picture *expected, float tolerance)
{
    case_count_check();
    const size_t count = texel_count(expected);
    size_t first = 0;
    while (first < count && texel_matches(&actual->codes[first * 4], &expected->codes[first * 4],
                                          expected->channels, tolerance))
        first++;
    if (first == count)
        return;

    struct picture difference = picture_create(kit, *expected);
    size_t wrong = 0;
    for (size_t i = first * 4; i < count * 4; i += 4) {
        if (!texel_matches(&actual->codes[i], &expected->codes[i], expected->channels, tolerance)) {
            difference.codes[i] = 255;
            wrong++;
        }
    }
    save(kit, name, "expected", expected);
    save(kit, name, "actual", actual);
    save(kit, name, "difference", &difference);

    const float *is = &actual->codes[first * 4], *should = &expected->codes[first * 4];
    const size_t row = first / expected->width, plane = row / expected->height;
    case_fail("%s: %zu texels differ; (%zu, %zu) of layer %zu, sample %zu is (%g, %g, %g, %g), "
              "not (%g, %g, %g, %g); see %s",
              name, wrong, first % expected->width, row % expected->height,
              plane / expected->samples, plane % expected->samples, is[0], is[1], is[2], is[3],
              should[0], should[1], should[2], should[3], case_evidence_path("*.png"));
}
