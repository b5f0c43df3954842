/* Textures, against the specification's filtering equations. */
#include "rows.h"

#include "implicit_lod.frag.h"
#include "sampling.comp.h"
#include "special_sampling.comp.h"

enum shape {
    PLANE,
    LAYERS,
    VOLUME,
    SHAPE_COUNT
};

enum {
    LEVELS = 4
};

/* Width, height, and layers or depth. */
static const int extents[SHAPE_COUNT][3] = {{16, 8, 1}, {5, 7, 3}, {6, 4, 4}};

struct textures {
    struct kit_sampler_params sampler;
    const uint8_t *texels[SHAPE_COUNT][LEVELS];
};

/* -1 for the border. */
static int wrap(VkSamplerAddressMode mode, int i, int size)
{
    const int in_pair = (i % (2 * size) + 2 * size) % (2 * size);
    switch (mode) {
    case VK_SAMPLER_ADDRESS_MODE_REPEAT:
        return in_pair % size;
    case VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT:
        return in_pair < size ? in_pair : 2 * size - 1 - in_pair;
    case VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE:
        return (int)test_clamp(i, 0, size - 1);
    case VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE:
        return (int)test_clamp(i < 0 ? -1 - i : i, 0, size - 1);
    default:
        return i >= 0 && i < size ? i : -1;
    }
}

static double texel(const struct textures *t, enum shape shape, int level, const int at[3], int k)
{
    const int width = extents[shape][0] >> level, height = extents[shape][1] >> level;
    const int x = wrap(t->sampler.address, at[0], width);
    const int y = wrap(t->sampler.address, at[1], height);
    const int z = wrap(t->sampler.address, at[2], extents[shape][2]);
    if (x < 0 || y < 0 || z < 0)
        return 1;
    return t->texels[shape][level][((z * height + y) * width + x) * 4 + k] / 255.0;
}

static double sample(const struct textures *t, enum shape shape, int level, int layer,
                     const double p[3], int k)
{
    const bool linear = t->sampler.filter == VK_FILTER_LINEAR;
    const int axes = shape == VOLUME ? 3 : 2;
    double sum = 0;
    for (int corner = 0; corner < (linear ? 1 << axes : 1); corner++) {
        int at[3] = {0, 0, layer};
        double weight = 1;
        for (int axis = 0; axis < axes; axis++) {
            const double u = p[axis] * (extents[shape][axis] >> level) - (linear ? 0.5 : 0);
            const int far = corner >> axis & 1;
            at[axis] = (int)floor(u) + far;
            if (linear)
                weight *= far ? u - floor(u) : 1 - (u - floor(u));
        }
        sum += weight * texel(t, shape, level, at, k);
    }
    return sum;
}

static double sample_levels(const struct textures *t, double lod, const double p[3], int k)
{
    lod = test_clamp(lod, 0, LEVELS - 1);
    if (t->sampler.mipmap == VK_SAMPLER_MIPMAP_MODE_NEAREST)
        return sample(t, PLANE, (int)round(lod), 0, p, k);
    const double share = lod - floor(lod);
    return (1 - share) * sample(t, PLANE, (int)floor(lod), 0, p, k) +
           share * sample(t, PLANE, (int)ceil(lod), 0, p, k);
}

static double gather(const struct textures *t, const double p[3], int corner, int k)
{
    const int at[3] = {(int)floor(p[0] * extents[PLANE][0] - 0.5) + (corner == 1 || corner == 2),
                       (int)floor(p[1] * extents[PLANE][1] - 0.5) + (corner < 2), 0};
    return texel(t, PLANE, 0, at, k);
}

static void expect_sampling(struct rows *rows)
{
    const struct textures *t = rows->data;
    const double p[3] = {rows_real(rows, 0), rows_real(rows, 1), rows_real(rows, 2)};
    const double shifted[3] = {p[0] - 3.0 / 16, p[1] + 2.0 / 8, 0}, lod = rows_real(rows, 3);
    const int nearest_layer = (int)test_clamp(round(rows_real(rows, 4)), 0, 2);
    const int k = (int)rows->index % 4, row = (int)rows->index / 4 % 2;
    /* Weights may have as few as 8 bits, and so may each step's result. */
#define FILTERED(glsl, c) NEAR(t->sampler.filter == VK_FILTER_LINEAR ? 0.012 : 1e-6, glsl, c)
#include "glsl/sampling.rows"
}

static const struct kit_image *create_texture(struct kit *kit, struct textures *t, enum shape shape)
{
    const int *extent = extents[shape];
    const struct kit_image *image =
        kit_image(kit, &(struct kit_image_params){.width = extent[0],
                                                  .height = extent[1],
                                                  .depth = shape == VOLUME ? extent[2] : 0,
                                                  .layers = shape == LAYERS ? extent[2] : 1,
                                                  .levels = shape == PLANE ? LEVELS : 1,
                                                  .usage = VK_IMAGE_USAGE_SAMPLED_BIT});
    for (uint32_t level = 0; level < image->levels; level++) {
        const uint32_t *texels = test_random_words(kit, shape * LEVELS + level,
                                                   (size_t)extent[0] * extent[1] * extent[2]);
        kit_write_image(kit, image, (struct kit_subresource){.level = level}, texels);
        t->texels[shape][level] = (const uint8_t *)texels;
    }
    return image;
}

/* Odd multiples of 1/256, which lie on no texel's edge, and between no two levels or layers. */
static const uint32_t *arguments_without_ties(struct kit *kit, int limit)
{
    uint32_t *words = test_random_words(kit, 9, (size_t)ROWS_INVOCATIONS * ROWS_ARGUMENTS);
    for (size_t i = 0; i < (size_t)ROWS_INVOCATIONS * ROWS_ARGUMENTS; i++) {
        const int steps = (int)(words[i] % (256 * (limit + 1))) - 256;
        words[i] = test_float_bits((float)(steps | 1) / 256);
    }
    return words;
}

static void filters_and_address_modes(void **state)
{
    static const struct kit_sampler_params samplers[] = {
        {.address = VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT},
        {.address = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER},
        {.filter = VK_FILTER_LINEAR, .mipmap = VK_SAMPLER_MIPMAP_MODE_LINEAR},
        {.filter = VK_FILTER_LINEAR, .address = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE},
        {.filter = VK_FILTER_LINEAR, .address = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER},
        {.filter = VK_FILTER_LINEAR, .address = VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE},
    };
    struct kit *kit = *state;
    struct textures textures;
    const struct kit_image *images[SHAPE_COUNT];
    for (enum shape shape = 0; shape < SHAPE_COUNT; shape++)
        images[shape] = create_texture(kit, &textures, shape);

    for (size_t i = 0; i < KIT_COUNT(samplers); i++) {
        print_message("sampler %zu\n", i);
        textures.sampler = samplers[i];
        textures.sampler.border = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE;
        VkSampler sampler = kit_sampler(kit, &textures.sampler);
        const struct kit_set *set =
            KIT_SET(kit, KIT_TEXTURE(images[PLANE], sampler), KIT_TEXTURE(images[LAYERS], sampler),
                    KIT_TEXTURE(images[VOLUME], sampler));
        const bool has_border = samplers[i].address == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER;
        assert_rows(
            kit, &(struct rows_params){.shader = &sampling_comp,
                                       .expect = expect_sampling,
                                       .data = &textures,
                                       .arguments = arguments_without_ties(kit, has_border ? 2 : 4),
                                       .resources = set,
                                       .group_size = i == 0 ? 1 : 32});
    }
}

enum {
    CUBE_SIDE = 3
};

/* The specification's table of cube map faces. NaN on the line between two faces or texels. */
static double cube_texel(const double d[3], uint32_t cube)
{
    int major = fabs(d[1]) > fabs(d[0]);
    major = fabs(d[2]) > fabs(d[major]) ? 2 : major;
    const int face = 2 * major + (d[major] < 0);
    const double s[6] = {-d[2], d[2], d[0], d[0], d[0], -d[0]};
    const double t[6] = {-d[1], -d[1], d[2], -d[2], -d[1], -d[1]};
    const double x = (s[face] / fabs(d[major]) + 1) / 2 * CUBE_SIDE;
    const double y = (t[face] / fabs(d[major]) + 1) / 2 * CUBE_SIDE;
    if (fabs(x - round(x)) < 0.01 || fabs(y - round(y)) < 0.01)
        return NAN;
    return ((cube * 6 + face) * CUBE_SIDE + floor(y)) * CUBE_SIDE + floor(x);
}

static void expect_special_sampling(struct rows *rows)
{
    const double direction[3] = {rows_real(rows, 0), rows_real(rows, 1), rows_real(rows, 2)};
    const double u = fabs(rows_real(rows, 3)), reference = fabs(rows_real(rows, 4));
    const double right_share = test_clamp(2 * u - 0.5, 0, 1);
#include "glsl/special_sampling.rows"
}

static struct kit_binding texture(struct kit *kit, struct kit_image_params image,
                                  struct kit_view_params view, struct kit_sampler_params sampler)
{
    image.usage = VK_IMAGE_USAGE_SAMPLED_BIT;
    sampler.address = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    return (struct kit_binding){.type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                                .view = kit_view(kit, kit_image(kit, &image), &view),
                                .sampler = kit_sampler(kit, &sampler)};
}

static void cubes_comparisons_and_swizzles(void **state)
{
    struct kit *kit = *state;
    float numbers[12 * CUBE_SIDE * CUBE_SIDE];
    for (size_t i = 0; i < KIT_COUNT(numbers); i++)
        numbers[i] = (float)i;
    const struct kit_image_params cubes = {.format = VK_FORMAT_R32_SFLOAT,
                                           .width = CUBE_SIDE,
                                           .height = CUBE_SIDE,
                                           .layers = 12,
                                           .flags = VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT,
                                           .data = numbers};
    const struct kit_image_params depths = {
        .format = VK_FORMAT_D32_SFLOAT, .width = 2, .data = (float[]){0.25f, 0.75f}};
    const struct kit_image_params srgb = {
        .format = VK_FORMAT_R8G8B8A8_SRGB, .width = 1, .data = (uint8_t[]){10, 128, 200, 64}};
    const struct kit_view_params whole = {0}, as_cubes = {.type = VK_IMAGE_VIEW_TYPE_CUBE_ARRAY};
    const struct kit_view_params swizzled = {.swizzle = {.r = VK_COMPONENT_SWIZZLE_B,
                                                         .g = VK_COMPONENT_SWIZZLE_ONE,
                                                         .b = VK_COMPONENT_SWIZZLE_R}};
    const struct kit_sampler_params nearest = {0}, less = {.compare = VK_COMPARE_OP_LESS};
    const struct kit_sampler_params linear_less = {.filter = VK_FILTER_LINEAR,
                                                   .compare = VK_COMPARE_OP_LESS};
    const struct kit_set *set =
        KIT_SET(kit, texture(kit, cubes, as_cubes, nearest), texture(kit, depths, whole, less),
                texture(kit, depths, whole, linear_less), texture(kit, srgb, swizzled, nearest),
                texture(kit, depths, whole, (struct kit_sampler_params){.unnormalized = true}));
    assert_rows(kit, &(struct rows_params){.shader = &special_sampling_comp,
                                           .expect = expect_special_sampling,
                                           .arguments = arguments_without_ties(kit, 1),
                                           .resources = set,
                                           .group_size = 32});
}

static void derivatives_choose_the_level(void **state)
{
    struct kit *kit = *state;
    const uint32_t last_level = 5, side = 7;
    const struct kit_image *image =
        kit_image(kit, &(struct kit_image_params){.format = VK_FORMAT_R16_SFLOAT,
                                                  .width = 1 << last_level,
                                                  .height = 1 << last_level,
                                                  .levels = last_level + 1});
    VkCommandBuffer cmd = kit_begin(kit);
    for (uint32_t level = 0; level <= last_level; level++)
        vkCmdClearColorImage(cmd, image->handle, VK_IMAGE_LAYOUT_GENERAL,
                             &(VkClearColorValue){{(float)level}}, 1,
                             &(VkImageSubresourceRange){image->aspects, level, 1, 0, 1});
    kit_run(kit, cmd);
    VkSampler sampler =
        kit_sampler(kit, &(struct kit_sampler_params){.filter = VK_FILTER_LINEAR,
                                                      .mipmap = VK_SAMPLER_MIPMAP_MODE_LINEAR});

    static const float texels_per_pixel[][2] = {{0.25f, 0.125f}, {3, 1}, {2, -8}, {64, 64}};
    for (size_t c = 0; c < KIT_COUNT(texels_per_pixel); c++) {
        const float *rates = texels_per_pixel[c];
        const struct job job = {.shader = &implicit_lod_frag,
                                .inputs = rates,
                                .input_count = 2,
                                .resources = KIT_SET(kit, KIT_TEXTURE(image, sampler)),
                                .width = side,
                                .height = side};
        const float(*pixels)[4] = job_draw(kit, &job).pixels;
        const double lod = log2f(fmaxf(fabsf(rates[0]), fabsf(rates[1])));
        const double expected[4] = {test_clamp(lod, 0, last_level),
                                    test_clamp(lod + 1, 0, last_level),
                                    test_clamp(lod, 0, last_level), lod};
        for (uint32_t i = 0; i < side * side * 4; i++)
            assert_near(pixels[i / 4][i % 4], expected[i % 4], 0.1, "case %zu, value %u", c, i);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(filters_and_address_modes),
        KIT_TEST(cubes_comparisons_and_swizzles),
        KIT_TEST(derivatives_choose_the_level),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
