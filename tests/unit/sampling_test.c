/* Sampling against the specification's formulas, evaluated in double precision. */
#include "image_harness.h"

#include <math.h>

#define MODES(u, v, w)                                                          \
    .address_modes = {VK_SAMPLER_ADDRESS_MODE_##u, VK_SAMPLER_ADDRESS_MODE_##v, \
                      VK_SAMPLER_ADDRESS_MODE_##w}
#define LINEAR .mag_filter = VK_FILTER_LINEAR, .min_filter = VK_FILTER_LINEAR
#define TRILINEAR LINEAR, .mipmap_mode = VK_SAMPLER_MIPMAP_MODE_LINEAR, .max_lod = 16

struct sampling_case {
    VkFormat format;
    enum tp_image_dim dim;
    uint32_t lanes;
    bool has_offset;
    struct tp_sampler_params sampler;
};

static const struct sampling_case cases[] = {
    {VK_FORMAT_R8G8B8A8_UNORM, TP_DIM_2D, 16, false, {TRILINEAR, MODES(REPEAT, REPEAT, REPEAT)}},
    {VK_FORMAT_R8G8B8A8_SRGB,
     TP_DIM_3D,
     16,
     false,
     {TRILINEAR, MODES(CLAMP_TO_EDGE, MIRRORED_REPEAT, REPEAT)}},
    {VK_FORMAT_R8G8_UNORM,
     TP_DIM_2D,
     8,
     true,
     {TRILINEAR, MODES(MIRRORED_REPEAT, REPEAT, REPEAT), .lod_bias = 0.5f}},
    {VK_FORMAT_R8_UNORM, TP_DIM_1D, 64, true, {LINEAR, MODES(CLAMP_TO_EDGE, REPEAT, REPEAT)}},
    {VK_FORMAT_R32G32_SFLOAT,
     TP_DIM_3D,
     8,
     false,
     {TRILINEAR, MODES(CLAMP_TO_BORDER, MIRROR_CLAMP_TO_EDGE, MIRRORED_REPEAT),
      .border.float32 = {1, 1, 1, 1}}},
    {VK_FORMAT_R32G32B32A32_SFLOAT,
     TP_DIM_2D,
     16,
     true,
     {.mag_filter = VK_FILTER_LINEAR, MODES(REPEAT, CLAMP_TO_EDGE, REPEAT), .max_lod = 2}},
    {VK_FORMAT_R8G8B8A8_UNORM,
     TP_DIM_2D,
     16,
     false,
     {MODES(MIRRORED_REPEAT, CLAMP_TO_BORDER, REPEAT), .min_lod = 1, .max_lod = 16}},
};

static int32_t mirror(int32_t index)
{
    return index >= 0 ? index : -1 - index;
}

/* -1 for the border. */
static int32_t wrap(int32_t index, int32_t size, VkSamplerAddressMode mode)
{
    int32_t in_two_periods = (index % (2 * size) + 2 * size) % (2 * size);
    switch (mode) {
    case VK_SAMPLER_ADDRESS_MODE_REPEAT:
        return in_two_periods % size;
    case VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT:
        return size - 1 - mirror(in_two_periods - size);
    case VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE:
        return TP_CLAMP(index, 0, size - 1);
    case VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE:
        return TP_MIN(mirror(index), size - 1);
    default:
        return index >= 0 && index < size ? index : -1;
    }
}

static double filter_level(const struct sampling_case *test, const struct test_access *access,
                           uint32_t lane, uint32_t channel, uint32_t level, bool is_linear)
{
    VkExtent3D extent = tp_image_layout_level_extent(&access->image->layout, level);
    const int32_t sizes[] = {(int32_t)extent.width, (int32_t)extent.height, (int32_t)extent.depth};
    uint32_t axis_count = test->dim + 1;
    double sum = 0;
    for (uint32_t tap = 0; tap < (is_linear ? 1u << axis_count : 1); tap++) {
        int32_t position[3] = {0};
        double weight = 1;
        bool is_border = false;
        for (uint32_t i = 0; i < axis_count; i++) {
            double u = (double)access->args[TP_ARG_COORD + i].f[lane] * sizes[i] +
                       access->args[TP_ARG_OFFSET + i].i[lane] - (is_linear ? 0.5 : 0);
            bool is_second = tap >> i & 1;
            weight *= !is_linear ? 1 : is_second ? u - floor(u) : 1 - (u - floor(u));
            position[i] =
                wrap((int32_t)floor(u) + is_second, sizes[i], test->sampler.address_modes[i]);
            is_border |= position[i] < 0;
        }
        bool has_channel = tp_format_get(test->format)->channels[channel].bits;
        sum += weight * (is_border && has_channel
                             ? test->sampler.border.float32[channel]
                             : channel_at(access->image, level, position, channel));
    }
    return sum;
}

static double expected_sample(const struct sampling_case *test, const struct test_access *access,
                              uint32_t lane, uint32_t channel)
{
    const struct tp_sampler_params *sampler = &test->sampler;
    double lod = TP_CLAMP(access->args[TP_ARG_LOD].f[lane] + sampler->lod_bias, sampler->min_lod,
                          sampler->max_lod);
    bool is_linear = (lod <= 0 ? sampler->mag_filter : sampler->min_filter) == VK_FILTER_LINEAR;
    double level = TP_CLAMP(lod, 0, access->image->layout.level_count - 1);
    if (sampler->mipmap_mode == VK_SAMPLER_MIPMAP_MODE_NEAREST)
        level = ceil(level + 0.5) - 1;
    double share = level - floor(level);
    return (1 - share) * filter_level(test, access, lane, channel, (uint32_t)level, is_linear) +
           share * filter_level(test, access, lane, channel, (uint32_t)ceil(level), is_linear);
}

/* In a `coherent` draw neighbouring lanes read neighbouring texels of one level. */
static void draw_arguments(struct test_access *access, uint32_t first_lane, bool coherent,
                           uint32_t *seed)
{
    for (uint32_t lane = first_lane; lane < access->lanes; lane++) {
        bool follows = coherent && lane > 0;
        for (uint32_t i = 0; i < 3; i++) {
            /* On a grid, so that single precision loses nothing. */
            float *coordinates = access->args[TP_ARG_COORD + i].f;
            coordinates[lane] = follows ? coordinates[0] + (float)(next_random(seed) % 128) / 1024
                                        : (float)(next_random(seed) % 4096) / 1024 - 2;
            if (access->integer_args)
                access->args[TP_ARG_OFFSET + i].i[lane] = (int32_t)(next_random(seed) % 16) - 8;
        }
        float *lods = access->args[TP_ARG_LOD].f;
        lods[lane] = follows ? lods[0] : (float)random_between(seed, -1, 6);
    }
}

static struct test_image *create_mipmapped(VkFormat format, enum tp_image_dim dim,
                                           struct tp_sampler_params sampler)
{
    struct tp_image_layout layout = {
        .format = format,
        .extent = {37, dim >= TP_DIM_2D ? 20 : 1, dim == TP_DIM_3D ? 5 : 1},
        .level_count = 6,
    };
    struct test_image *image = create_image(layout, (VkImageViewType)dim);
    image->descriptor.sampler = tp_describe_sampler(&sampler);
    return image;
}

static void check_case(struct tp_jit *jit, const struct sampling_case *test)
{
    struct test_image *image = create_mipmapped(test->format, test->dim, test->sampler);
    struct test_access access = {
        .op = {.kind = TP_IMAGE_SAMPLE, .dim = test->dim, .lod = TP_LOD_EXPLICIT},
        .lanes = test->lanes,
        .float_args = ARGS(COORD, test->dim + 1) | ARGS(LOD, 1),
        .integer_args = test->has_offset ? ARGS(OFFSET, test->dim + 1) : 0,
        .image = image,
    };
    uint32_t seed = 1;
    for (uint32_t round = 0; round < 200; round++) {
        draw_arguments(&access, 0, round % 2, &seed);
        access.inactive_lanes = 0;
        run_access(jit, &access);
        /* Each weight is rounded to 1/256. */
        for (uint32_t i = 0; i < access.lanes * 4; i++)
            expect_near(access.results[i % 4].f[i / 4],
                        expected_sample(test, &access, i / 4, i % 4),
                        (test->dim + 2) / 512.0 + 1e-4);

        /* Rule D1: the other lanes and the mask do not change a bit. */
        struct test_access changed = access;
        draw_arguments(&changed, 1, round % 4 < 2, &seed);
        changed.inactive_lanes = round % 3 ? ~UINT64_C(1) : 0;
        changed.args[TP_ARG_COORD].f[1] = round % 5 ? 0.5f : round % 2 ? NAN : -INFINITY;
        run_access(jit, &changed);
        for (uint32_t i = 0; i < 4; i++)
            assert_int_equal(changed.results[i].i[0], access.results[i].i[0]);
    }
    tp_code_release(&access.code);
    destroy_image(image);
}

static void filters_and_address_modes(void **state)
{
    for (size_t i = 0; i < TP_ARRAY_SIZE(cases); i++)
        check_case(*state, &cases[i]);
}

static void level_of_detail_follows_the_quad(void **state)
{
    struct test_image *image =
        create_mipmapped(VK_FORMAT_R8_UNORM, TP_DIM_2D, (struct tp_sampler_params){TRILINEAR});
    struct test_access access = {
        .op = {.kind = TP_IMAGE_QUERY_LOD, .dim = TP_DIM_2D, .lod = TP_LOD_IMPLICIT},
        .float_args = ARGS(COORD, 2),
        .image = image,
    };
    uint32_t seed = 2;
    const float *u = access.args[TP_ARG_COORD].f, *v = access.args[TP_ARG_COORD + 1].f;
    for (uint32_t round = 0; round < 200; round++) {
        draw_arguments(&access, 0, round % 2, &seed);
        run_access(*state, &access);
        for (uint32_t lane = 0; lane < access.lanes; lane++) {
            uint32_t q = lane & ~3u;
            double lod = log2(fmax(hypot((u[q + 1] - u[q]) * 37.0, (v[q + 1] - v[q]) * 20.0),
                                   hypot((u[q + 2] - u[q]) * 37.0, (v[q + 2] - v[q]) * 20.0)));
            expect_near(access.results[0].f[lane], TP_CLAMP(lod, 0, 5), 1e-4);
            expect_near(fmax(access.results[1].f[lane], -30), fmax(lod, -30), 1e-4);
        }
    }
    tp_code_release(&access.code);
    destroy_image(image);
}

static void anisotropy_averages_along_the_footprint(void **state)
{
    struct test_image *image =
        create_mipmapped(VK_FORMAT_R32_SFLOAT, TP_DIM_2D,
                         (struct tp_sampler_params){TRILINEAR, .max_anisotropy = 16});
    struct test_access access = {
        .op = {.kind = TP_IMAGE_SAMPLE, .dim = TP_DIM_2D, .lod = TP_LOD_GRADIENTS},
        .float_args = ARGS(COORD, 2) | ARGS(DDX, 2) | ARGS(DDY, 2),
        .image = image,
    };
    /* Lane n covers the first n + 1 texels of row 3. */
    for (uint32_t lane = 0; lane < 16; lane++) {
        access.args[TP_ARG_COORD].f[lane] = (float)(lane + 1) / 2 / 37;
        access.args[TP_ARG_COORD + 1].f[lane] = 3.5f / 20;
        access.args[TP_ARG_DDY].f[lane] = (float)(lane + 1) / 37;
        access.args[TP_ARG_DDX + 1].f[lane] = 1.0f / 20;
    }
    run_access(*state, &access);
    double sum = 0;
    for (int32_t lane = 0; lane < 16; lane++) {
        sum += channel_at(image, 0, (int32_t[]){lane, 3, 0}, 0);
        expect_near(access.results[0].f[lane], sum / (lane + 1), 1e-5);
    }
    tp_code_release(&access.code);
    destroy_image(image);
}

static void gather_compares_in_the_specified_order(void **state)
{
    static const int32_t order[4][2] = {{0, 1}, {1, 1}, {1, 0}, {0, 0}};
    struct test_image *image = create_mipmapped(
        VK_FORMAT_D32_SFLOAT, TP_DIM_2D,
        (struct tp_sampler_params){.compare = true, .compare_op = VK_COMPARE_OP_LESS});
    struct test_access access = {
        .op = {.kind = TP_IMAGE_GATHER, .dim = TP_DIM_2D},
        .float_args = ARGS(COORD, 2) | ARGS(DREF, 1),
        .image = image,
    };
    for (uint32_t lane = 0; lane < 16; lane++) {
        access.args[TP_ARG_COORD].f[lane] = (float)(lane + 1) / 37;
        access.args[TP_ARG_COORD + 1].f[lane] = (float)(lane + 1) / 20;
        access.args[TP_ARG_DREF].f[lane] = 0.5f;
    }
    run_access(*state, &access);
    for (int32_t i = 0; i < 64; i++) {
        const int32_t position[3] = {i / 4 + order[i % 4][0], i / 4 + order[i % 4][1]};
        expect_near(access.results[i % 4].f[i / 4], 0.5 < channel_at(image, 0, position, 0), 0);
    }
    tp_code_release(&access.code);
    destroy_image(image);
}

/* Each texel holds the place of its centre on the cube, so a seamless filter gives about the place
 * that it was asked for, and nearly the same from both sides of an edge. */
static void cubes_are_seamless(void **state)
{
    enum {
        SIZE = 8
    };
    struct test_image *image = create_image(
        (struct tp_image_layout){
            .format = VK_FORMAT_R32G32B32A32_SFLOAT, .extent = {SIZE, SIZE, 1}, .layer_count = 12},
        VK_IMAGE_VIEW_TYPE_CUBE_ARRAY);
    image->descriptor.sampler = tp_describe_sampler(&(struct tp_sampler_params){LINEAR});
    for (uint32_t i = 0; i < 6 * SIZE * SIZE; i++) {
        uint32_t x = i % SIZE, y = i / SIZE % SIZE, face = i / SIZE / SIZE;
        float s = (float)(2 * x + 1) / SIZE - 1, t = (float)(2 * y + 1) / SIZE - 1;
        const float places[6][3] = {{1, -t, -s}, {-1, -t, s}, {s, 1, t},
                                    {s, -1, -t}, {s, -t, 1},  {-s, -t, -1}};
        for (uint32_t c = 0; c < 3; c++)
            ((float *)texel_at(image, 0, x, y, 6 + face))[c] = places[face][c];
    }

    struct test_access access = {
        .op = {.kind = TP_IMAGE_SAMPLE, .dim = TP_DIM_CUBE, .arrayed = true},
        .float_args = ARGS(COORD, 4),
        .image = image,
    };
    uint32_t seed = 3;
    for (uint32_t round = 0; round < 100; round++) {
        for (uint32_t lane = 0; lane < 16; lane += 2) {
            uint32_t along = next_random(&seed) % 3;
            for (uint32_t c = 0; c < 3; c++) {
                float *pair = &access.args[TP_ARG_COORD + c].f[lane];
                float on_edge = next_random(&seed) % 2 ? 1 : -1;
                pair[0] = pair[1] =
                    c == along ? (float)random_between(&seed, -0.99, 0.99) : on_edge;
                if (c != along)
                    pair[c == (along + 1) % 3] *= 1.0001f;
            }
            access.args[TP_ARG_COORD + 3].f[lane] = 0.6f;
            access.args[TP_ARG_COORD + 3].f[lane + 1] = 9;
        }
        run_access(*state, &access);
        for (uint32_t i = 0; i < 16 * 3; i++) {
            const float *results = access.results[i % 3].f;
            expect_near(results[i / 3], access.args[TP_ARG_COORD + i % 3].f[i / 3], 1.0 / SIZE);
            expect_near(results[i / 3], results[i / 3 ^ 1], 2e-3);
        }
    }
    tp_code_release(&access.code);
    destroy_image(image);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(filters_and_address_modes),
        cmocka_unit_test(level_of_detail_follows_the_quad),
        cmocka_unit_test(anisotropy_averages_along_the_footprint),
        cmocka_unit_test(gather_compares_in_the_specified_order),
        cmocka_unit_test(cubes_are_seamless),
    };
    return run_on_each_instruction_set(tests, TP_ARRAY_SIZE(tests));
}
