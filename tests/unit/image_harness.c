#include "image_harness.h"

#include <math.h>

struct test_image *create_image(struct tp_image_layout layout, VkImageViewType type)
{
    layout.level_count = TP_MAX(layout.level_count, 1);
    layout.layer_count = TP_MAX(layout.layer_count, 1);
    layout.sample_count = TP_MAX(layout.sample_count, 1);
    assert_true(tp_image_layout_init(&layout));

    struct test_image *image = test_calloc(1, sizeof(*image));
    image->layout = layout;
    image->memory = test_calloc(1, layout.size_B + TP_MEMORY_PADDING_B);
    const struct tp_format *format = tp_format_get(layout.format);
    uint32_t seed = (uint32_t)layout.size_B;
    for (size_t i = 0; i < layout.size_B / 4; i++) {
        if (format->numeric == TP_NUMERIC_SFLOAT)
            ((float *)image->memory)[i] = (float)random_between(&seed, 0, 1);
        else
            ((uint32_t *)image->memory)[i] = next_random(&seed);
    }

    image->view = (struct tp_view_params){
        .layout = &image->layout,
        .memory = image->memory,
        .type = type,
        .format = layout.format,
        .range = {format->aspects, 0, layout.level_count, 0, layout.layer_count},
    };
    image->descriptor.view = tp_describe_image_view(&image->view);
    return image;
}

void destroy_image(struct test_image *image)
{
    test_free(image->memory);
    test_free(image);
}

void *texel_at(const struct test_image *image, uint32_t level, uint32_t x, uint32_t y,
               uint32_t slice)
{
    const struct tp_level_layout *place = &image->layout.planes[0].levels[level];
    return image->memory + place->offset_B + slice * place->slice_B + y * place->row_B +
           x * tp_format_get(image->layout.format)->block_B;
}

double channel_at(const struct test_image *image, uint32_t level, const int32_t position[3],
                  uint32_t channel)
{
    const struct tp_format *format = tp_format_get(image->layout.format);
    if (!format->channels[channel].bits)
        return channel == 3;
    const void *texel =
        texel_at(image, level, (uint32_t)position[0], (uint32_t)position[1], (uint32_t)position[2]);
    if (format->numeric == TP_NUMERIC_SFLOAT)
        return ((const float *)texel)[channel];
    double value = ((const uint8_t *)texel)[channel] / 255.0;
    return format->numeric == TP_NUMERIC_SRGB && channel < 3 ? srgb_to_linear(value) : value;
}

static LLVMValueRef lanes_at(struct tp_builder *b, uint32_t parameter, uint32_t index)
{
    return tp_offset(b, tp_parameter(b, parameter),
                     tp_i32(b, index * (int64_t)sizeof(union lanes)));
}

static void compile_access(struct tp_jit *jit, struct test_access *test)
{
    struct tp_builder builder, *b = &builder;
    assert_true(tp_module_begin(b, jit, "access", test->lanes, 4));
    b->lanes_are_quads = test->in_quads;

    struct tp_image_access access = {
        .op = test->op,
        .context = tp_parameter(b, 0),
        .image = tp_address(b, (uintptr_t)&test->image->descriptor),
        .mask = tp_not(b, tp_bits_to_mask(b, tp_load(b, b->i64, tp_parameter(b, 1)))),
    };
    access.sampler = access.image;
    if (test->second_image)
        access.second_image = tp_address(b, (uintptr_t)&test->second_image->descriptor);
    TP_FOR_EACH_BIT (arg, test->float_args | test->integer_args) {
        LLVMTypeRef type = test->float_args >> arg & 1 ? b->f32 : b->i32;
        access.args[arg] = tp_load(b, tp_vector_type(b, type), lanes_at(b, 2, (uint32_t)arg));
    }

    const struct tp_image_descriptor *descriptor = &test->image->descriptor;
    struct tp_image_key key =
        tp_image_key_of(test->op, descriptor, descriptor, test->tile ? test->tile->planes : NULL,
                        test->tile ? test->tile->plane_count : 0);
    LLVMValueRef results[8];
    tp_emit_image_inline(b, &access, &key, &results[0]);
    tp_emit_image_call(b, &access, &results[4]);
    for (uint32_t i = 0; i < 8; i++)
        tp_store(b, results[i], lanes_at(b, 3, i));
    assert_true(tp_module_finish(b, &test->code));
}

void run_access(struct tp_jit *jit, struct test_access *access)
{
    if (!access->lanes)
        access->lanes = 16;
    if (!access->code.entry)
        compile_access(jit, access);

    struct tp_shader_context context = {.jit = jit, .tile = access->tile};
    union lanes results[8];
    ((void (*)(void *, void *, void *, void *))access->code.entry)(
        &context, &access->inactive_lanes, access->args, results);
    for (uint32_t i = 0; i < 4 && access->op.kind != TP_IMAGE_WRITE; i++) {
        access->results[i] = results[i];
        TP_FOR_EACH_BIT (lane, tp_low_bits(access->lanes) & ~access->inactive_lanes)
            assert_int_equal(results[i].i[lane], results[4 + i].i[lane]);
    }
}

void expect_near(double actual, double expected, double tolerance)
{
    if (!(fabs(actual - expected) <= tolerance))
        fail_msg("%.9g, expected %.9g within %.3g", actual, expected, tolerance);
}
