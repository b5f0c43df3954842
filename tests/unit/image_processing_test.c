/* VK_QCOM_image_processing against the specification's formulas. */
#include "image_harness.h"

#include <math.h>

enum {
    SIZE = 16,
    FILTER_WIDTH = 5,
    FILTER_HEIGHT = 3,
    CENTER_X = 2,
    CENTER_Y = 1,
    PHASES = 2
};

static struct test_image *create_target(VkSamplerReductionMode reduction)
{
    struct test_image *image = create_image(
        (struct tp_image_layout){.format = VK_FORMAT_R8G8_UNORM, .extent = {SIZE, SIZE, 1}},
        VK_IMAGE_VIEW_TYPE_2D);
    image->descriptor.sampler = tp_describe_sampler(&(struct tp_sampler_params){
        .address_modes = {VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                          VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER},
        .unnormalized = true,
        .reduction = reduction,
    });
    return image;
}

static double green_at(const struct test_image *image, int32_t x, int32_t y)
{
    if (y < 0 || y >= SIZE)
        return 0;
    return channel_at(image, 0, (int32_t[]){TP_CLAMP(x, 0, SIZE - 1), y, 0}, 1);
}

static void draw_pairs(struct test_access *access, enum tp_image_arg first, uint32_t low,
                       uint32_t high)
{
    uint32_t seed = first;
    for (uint32_t i = 0; i < 32; i++) {
        uint32_t sixteenths = low * 16 + next_random(&seed) % ((high - low) * 16);
        if (access->float_args)
            access->args[first + i % 2].f[i / 2] = (float)sixteenths / 16;
        else
            access->args[first + i % 2].i[i / 2] = (int32_t)sixteenths / 16;
    }
}

static double weight_at(const struct test_image *weights, int32_t k, int32_t l,
                        const int32_t phase[2])
{
    if (weights->layout.type != VK_IMAGE_TYPE_1D)
        return channel_at(weights, 0, (int32_t[]){k, l, phase[1] * PHASES + phase[0]}, 0);
    return channel_at(weights, 0, (int32_t[]){PHASES * 4 * (k / 4) + phase[0] * 4 + k % 4, 0, 0},
                      0) *
           channel_at(weights, 0, (int32_t[]){PHASES * 4 * (l / 4) + phase[1] * 4 + l % 4, 0, 1},
                      0);
}

static void check_weights(struct tp_jit *jit, struct tp_image_layout layout, VkImageViewType type)
{
    layout.format = VK_FORMAT_R32_SFLOAT;
    struct test_image *image = create_target(VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE);
    struct test_image *weights = create_image(layout, type);
    weights->view.filter_center = (VkOffset2D){CENTER_X, CENTER_Y};
    weights->view.filter_size = (VkExtent2D){FILTER_WIDTH, FILTER_HEIGHT};
    weights->view.filter_phases = PHASES * PHASES;
    weights->descriptor.view = tp_describe_image_view(&weights->view);

    struct test_access access = {
        .op = {.kind = TP_IMAGE_SAMPLE_WEIGHTED, .dim = TP_DIM_2D},
        .float_args = ARGS(COORD, 2),
        .image = image,
        .second_image = weights,
    };
    draw_pairs(&access, TP_ARG_COORD, 0, SIZE);
    run_access(jit, &access);
    for (uint32_t lane = 0; lane < 16; lane++) {
        double u = access.args[TP_ARG_COORD].f[lane], v = access.args[TP_ARG_COORD + 1].f[lane];
        const int32_t phase[2] = {(int32_t)(fmod(u + 0.5, 1) * PHASES),
                                  (int32_t)(fmod(v + 0.5, 1) * PHASES)};
        double sum = 0;
        for (int32_t i = 0; i < FILTER_WIDTH * FILTER_HEIGHT; i++) {
            int32_t k = i % FILTER_WIDTH, l = i / FILTER_WIDTH;
            sum += weight_at(weights, k, l, phase) *
                   green_at(image, (int32_t)u - CENTER_X + k, (int32_t)v - CENTER_Y + l);
        }
        expect_near(access.results[1].f[lane], sum, 1e-5);
    }
    tp_code_release(&access.code);
    destroy_image(weights);
    destroy_image(image);
}

static void weighted_sampling(void **state)
{
    check_weights(*state,
                  (struct tp_image_layout){.type = VK_IMAGE_TYPE_2D,
                                           .extent = {8, 8, 1},
                                           .layer_count = PHASES * PHASES},
                  VK_IMAGE_VIEW_TYPE_2D_ARRAY);
    check_weights(*state,
                  (struct tp_image_layout){
                      .type = VK_IMAGE_TYPE_1D, .extent = {8 * PHASES, 1, 1}, .layer_count = 2},
                  VK_IMAGE_VIEW_TYPE_1D_ARRAY);
}

static double overlap(const struct test_access *access, uint32_t lane, uint32_t axis, int32_t texel)
{
    double centre = access->args[TP_ARG_COORD + axis].f[lane];
    double size = access->args[TP_ARG_EXTENT + axis].f[lane];
    return fmax(fmin(centre + size / 2, texel + 1) - fmax(centre - size / 2, texel), 0) / size;
}

static void check_box(struct tp_jit *jit, VkSamplerReductionMode reduction)
{
    struct test_image *image = create_target(reduction);
    struct test_access access = {
        .op = {.kind = TP_IMAGE_BOX_FILTER, .dim = TP_DIM_2D},
        .float_args = ARGS(COORD, 2) | ARGS(EXTENT, 2),
        .image = image,
    };
    draw_pairs(&access, TP_ARG_COORD, 0, SIZE);
    draw_pairs(&access, TP_ARG_EXTENT, 1, 6);
    run_access(jit, &access);
    for (uint32_t lane = 0; lane < 16; lane++) {
        double sum = 0, largest = 0;
        for (int32_t i = 0; i < 4 * SIZE * SIZE; i++) {
            int32_t x = i % (2 * SIZE) - SIZE / 2, y = i / (2 * SIZE) - SIZE / 2;
            double share = overlap(&access, lane, 0, x) * overlap(&access, lane, 1, y);
            sum += share * green_at(image, x, y);
            largest = share > 0 ? fmax(largest, green_at(image, x, y)) : largest;
        }
        expect_near(access.results[1].f[lane],
                    reduction == VK_SAMPLER_REDUCTION_MODE_MAX ? largest : sum, 1e-5);
    }
    tp_code_release(&access.code);
    destroy_image(image);
}

static void box_filtering(void **state)
{
    check_box(*state, VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE);
    check_box(*state, VK_SAMPLER_REDUCTION_MODE_MAX);
}

static void block_matching(void **state)
{
    struct test_image *image = create_target(VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE);
    for (uint32_t power = 1; power <= 2; power++) {
        struct test_access access = {
            .op = {.kind = power == 1 ? TP_IMAGE_BLOCK_MATCH_SAD : TP_IMAGE_BLOCK_MATCH_SSD,
                   .dim = TP_DIM_2D},
            .integer_args = ARGS(COORD, 2) | ARGS(EXTENT, 2) | ARGS(REFERENCE, 2),
            .image = image,
            .second_image = image,
        };
        draw_pairs(&access, TP_ARG_COORD, 0, SIZE);
        draw_pairs(&access, TP_ARG_EXTENT, 1, 6);
        draw_pairs(&access, TP_ARG_REFERENCE, 0, SIZE - 6);
        run_access(*state, &access);

        const union lanes *target = &access.args[TP_ARG_COORD], *size = &access.args[TP_ARG_EXTENT];
        const union lanes *reference = &access.args[TP_ARG_REFERENCE];
        for (uint32_t lane = 0; lane < 16; lane++) {
            double sum = 0;
            for (int32_t i = 0; i < size[0].i[lane] * size[1].i[lane]; i++) {
                int32_t x = i % size[0].i[lane], y = i / size[0].i[lane];
                sum +=
                    pow(fabs(green_at(image, target[0].i[lane] + x, target[1].i[lane] + y) -
                             green_at(image, reference[0].i[lane] + x, reference[1].i[lane] + y)),
                        power);
            }
            expect_near(access.results[1].f[lane], sum, 1e-5);
            expect_near(access.results[3].f[lane], 1, 0);
        }
        tp_code_release(&access.code);
    }
    destroy_image(image);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(weighted_sampling),
        cmocka_unit_test(box_filtering),
        cmocka_unit_test(block_matching),
    };
    return run_on_each_instruction_set(tests, TP_ARRAY_SIZE(tests));
}
