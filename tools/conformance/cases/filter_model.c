#include "filter_model.h"

#include <math.h>

float filter_weight(const struct filter *filter, uint32_t column, uint32_t row, uint32_t phase)
{
    const uint32_t noise = pattern((int32_t)column, (int32_t)row, 0, 0, phase);
    if (filter->reduction != VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE)
        return column + row == 0 || noise % 2 ? 1 : 0;
    return (float)(noise % 8) / 64;
}

float filter_factor(uint32_t axis, uint32_t index, uint32_t phase)
{
    return (float)(pattern((int32_t)index, (int32_t)axis, 0, 0, phase) % 8 + 1) / 32;
}

/* No footprint reaches further than one image beyond the edge. */
static int32_t wrap(VkSamplerAddressMode mode, int32_t i, int32_t size)
{
    if (mode == VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT)
        return i < 0 ? -1 - i : i >= size ? 2 * size - 1 - i : i;
    return mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE ? clamp(i, 0, size - 1) : i;
}

static const float *texel(const struct filter *filter, const struct picture *image, int32_t i,
                          int32_t j)
{
    static const float border[4] = {0};
    const int32_t width = (int32_t)image->width, height = (int32_t)image->height;
    i = wrap(filter->address, i, width);
    j = wrap(filter->address, j, height);
    return i >= 0 && j >= 0 && i < width && j < height ? picture_at(image, i, j, 0) : border;
}

static void reduce(const struct filter *filter, float weight, const float value[4], float result[4])
{
    for (uint32_t c = 0; c < 4 && weight != 0; c++) {
        if (filter->reduction == VK_SAMPLER_REDUCTION_MODE_MIN)
            result[c] = fminf(result[c], value[c]);
        else if (filter->reduction == VK_SAMPLER_REDUCTION_MODE_MAX)
            result[c] = fmaxf(result[c], value[c]);
        else
            result[c] += weight * value[c];
    }
}

/* How much of texel i lies within a span of `size` around `centre`. */
static float coverage(int32_t i, float centre, float size)
{
    return fminf((float)i + 1, centre + size / 2) - fmaxf((float)i, centre - size / 2);
}

/* Linear filtering is a box of one texel. */
static void box(const struct filter *filter, const struct picture *source, float u, float v,
                float result[4])
{
    const float width = filter->width, height = filter->height;
    const struct rect covered = {(int32_t)floorf(u - width / 2), (int32_t)floorf(v - height / 2),
                                 (int32_t)ceilf(u + width / 2), (int32_t)ceilf(v + height / 2)};
    FOR_EACH_PIXEL (i, j, covered)
        reduce(filter, coverage(i, u, width) * coverage(j, v, height) / (width * height),
               texel(filter, source, i, j), result);
}

static uint32_t phase_of(float coordinate, uint32_t phases)
{
    return (uint32_t)((coordinate - 0.5f - floorf(coordinate - 0.5f)) * (float)phases);
}

static void weighted(const struct filter *filter, const struct picture *source, float u, float v,
                     float result[4])
{
    const int32_t i = (int32_t)floorf(u) - filter->centre.x,
                  j = (int32_t)floorf(v) - filter->centre.y;
    const uint32_t across = phase_of(u, filter->phases), down = phase_of(v, filter->phases);
    const struct rect kernel = {0, 0, (int32_t)filter->width, (int32_t)filter->height};
    FOR_EACH_PIXEL (k, l, kernel) {
        const float weight = filter->kind == SEPARABLE
                                 ? filter_factor(0, k, across) * filter_factor(1, l, down)
                                 : filter_weight(filter, k, l, down * filter->phases + across);
        reduce(filter, weight, texel(filter, source, i + k, j + l), result);
    }
}

/* Squares are in codes too: a difference of 255 squared is 255. */
static void match(const struct filter *filter, const struct picture *target,
                  const struct picture *reference, int32_t x, int32_t y, float result[4])
{
    const struct rect block = {0, 0, (int32_t)filter->width, (int32_t)filter->height};
    const int32_t s = clamp(x - 1, 0, (int32_t)reference->width - block.right);
    const int32_t t = clamp(y - 1, 0, (int32_t)reference->height - block.bottom);
    FOR_EACH_PIXEL (k, l, block) {
        const float *a = texel(filter, target, x + k, y + l),
                    *b = picture_at(reference, s + k, t + l, 0);
        float difference[4];
        for (uint32_t c = 0; c < 4; c++)
            difference[c] =
                filter->kind == SAD ? fabsf(a[c] - b[c]) : (a[c] - b[c]) * (a[c] - b[c]) / 255;
        reduce(filter, 1, difference, result);
    }
}

void filter_evaluate(const struct filter *filter, const struct picture *source,
                     const struct picture *reference, int32_t x, int32_t y, uint32_t seed,
                     float result[4])
{
    const uint32_t noise = pattern(x, y, 0, 0, seed);
    const float u = (float)x + (float)(noise % 8 * 2 + 1) / 16;
    const float v = (float)y + (float)((noise >> 8) % 8 * 2 + 1) / 16;
    for (uint32_t c = 0; c < 4; c++)
        result[c] = filter->reduction == VK_SAMPLER_REDUCTION_MODE_MIN ? INFINITY : 0;

    if (filter->kind == GATHER) {
        const int32_t i = (int32_t)floorf(u - 0.5f), j = (int32_t)floorf(v - 0.5f);
        result[0] = texel(filter, source, i, j + 1)[1];
        result[1] = texel(filter, source, i + 1, j + 1)[1];
        result[2] = texel(filter, source, i + 1, j)[1];
        result[3] = texel(filter, source, i, j)[1];
    } else if (filter->kind == LINEAR || filter->kind == BOX) {
        box(filter, source, u, v, result);
    } else if (filter->kind == WEIGHTED || filter->kind == SEPARABLE) {
        weighted(filter, source, u, v, result);
    } else {
        match(filter, source, reference, x, y, result);
    }
}
