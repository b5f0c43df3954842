/* Blending, write masks and logic operations, in formats of each kind. */
#include "canvas.h"

#include "two_outputs.frag.h"

static const struct color constants = {{0.125f, 0.5f, 0.875f, 0.25f}};

/* The second source is the first one reversed, as in two_outputs.frag. */
static double factor(VkBlendFactor which, struct color source, struct color target, size_t k)
{
    switch (which) {
    case VK_BLEND_FACTOR_ZERO:
        return 0;
    case VK_BLEND_FACTOR_SRC_COLOR:
        return source.at[k];
    case VK_BLEND_FACTOR_DST_COLOR:
        return target.at[k];
    case VK_BLEND_FACTOR_SRC_ALPHA:
        return source.at[3];
    case VK_BLEND_FACTOR_DST_ALPHA:
        return target.at[3];
    case VK_BLEND_FACTOR_CONSTANT_COLOR:
        return constants.at[k];
    case VK_BLEND_FACTOR_CONSTANT_ALPHA:
        return constants.at[3];
    case VK_BLEND_FACTOR_SRC_ALPHA_SATURATE:
        return k == 3 ? 1 : fminf(source.at[3], 1 - target.at[3]);
    case VK_BLEND_FACTOR_SRC1_COLOR:
        return source.at[3 - k];
    case VK_BLEND_FACTOR_SRC1_ALPHA:
        return source.at[0];
    default: /* each "one minus" follows its factor */
        return 1 - factor(which - 1, source, target, k);
    }
}

static double blend(const VkPipelineColorBlendAttachmentState *state, struct color source,
                    struct color target, size_t k)
{
    if (!(state->colorWriteMask >> k & 1))
        return target.at[k];
    if (!state->blendEnable)
        return source.at[k];
    const bool alpha = k == 3;
    const double s =
        source.at[k] *
        factor(alpha ? state->srcAlphaBlendFactor : state->srcColorBlendFactor, source, target, k);
    const double d =
        target.at[k] *
        factor(alpha ? state->dstAlphaBlendFactor : state->dstColorBlendFactor, source, target, k);
    const double results[] = {[VK_BLEND_OP_ADD] = s + d,
                              [VK_BLEND_OP_SUBTRACT] = s - d,
                              [VK_BLEND_OP_REVERSE_SUBTRACT] = d - s,
                              [VK_BLEND_OP_MIN] = fminf(source.at[k], target.at[k]),
                              [VK_BLEND_OP_MAX] = fmaxf(source.at[k], target.at[k])};
    return results[alpha ? state->alphaBlendOp : state->colorBlendOp];
}

struct format {
    VkFormat format;
    uint32_t components;
    bool normalized;
    double tolerance;
};

/* Each state draws one upright stripe, over lying stripes of random colours. */
static void check_states(struct kit *kit, const struct format *format,
                         const VkPipelineColorBlendAttachmentState *states, uint32_t count)
{
    struct canvas *canvas = canvas_create(kit, (struct canvas_params){.format = format->format});
    uint32_t seed = format->format;
    canvas_begin(canvas, canvas_pipeline(canvas, (struct kit_graphics_params){0}));
    for (int32_t y = 0; y < HEIGHT; y++)
        canvas_draw_rect(canvas, (VkRect2D){{0, y}, {WIDTH, 1}}, 0, random_color(&seed), false);
    canvas_end(canvas);
    const struct color *before = canvas_read(kit, canvas->image);
    struct color *expected = canvas_blank(canvas);
    for (uint32_t i = 0; i < PIXELS; i++)
        expected[i] = before[i];

    canvas->rendering.colors[0].load = VK_ATTACHMENT_LOAD_OP_LOAD;
    VkCommandBuffer cmd = canvas_begin(canvas, NULL);
    vkCmdSetBlendConstants(cmd, constants.at);
    for (uint32_t s = 0; s < count; s++) {
        const VkRect2D stripe = {{(int32_t)(s * (WIDTH / count)), 0}, {WIDTH / count - 1, HEIGHT}};
        struct color source = random_color(&seed);
        source.at[s % 4] += s % 3 ? 0 : 0.75f;
        kit_cmd_bind(
            cmd, canvas_pipeline(canvas, (struct kit_graphics_params){
                                             .fragment = &two_outputs_frag_sources,
                                             .blend = {&states[s]},
                                             DYNAMIC_STATES(VK_DYNAMIC_STATE_BLEND_CONSTANTS)}));
        canvas_draw_rect(canvas, stripe, 0, source, false);

        for (size_t k = 0; k < 4 && format->normalized; k++)
            source.at[k] = kit_saturate(source.at[k]);
        for (uint32_t i = 0; i < PIXELS; i++) {
            for (size_t k = 0; k < format->components && rect_contains(stripe, i); k++) {
                const float value = (float)blend(&states[s], source, before[i], k);
                expected[i].at[k] = format->normalized ? kit_saturate(value) : value;
            }
        }
    }
    canvas_end(canvas);
    print_message("format %d\n", format->format);
    assert_canvas(canvas, expected, format->tolerance, "the blend");
}

static void every_factor_in_every_place(void **state)
{
    enum {
        FACTORS = VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA + 1
    };
    VkPipelineColorBlendAttachmentState states[FACTORS + 2];
    for (uint32_t i = 0; i < KIT_COUNT(states); i++) {
        states[i] = (VkPipelineColorBlendAttachmentState){
            .blendEnable = VK_TRUE,
            .srcColorBlendFactor = i % FACTORS,
            .dstColorBlendFactor = (i + 5) % FACTORS,
            .srcAlphaBlendFactor = (i + 9) % FACTORS,
            .dstAlphaBlendFactor = (i + 16) % FACTORS,
            .colorBlendOp = i < FACTORS ? i % 3 : VK_BLEND_OP_MIN + i % 2,
            .alphaBlendOp = i < FACTORS ? i / 2 % 3 : VK_BLEND_OP_MAX - i % 2,
            .colorWriteMask = 15};
    }
    static const struct format formats[] = {{VK_FORMAT_R32G32B32A32_SFLOAT, 4, false, 1e-6},
                                            {VK_FORMAT_R8G8B8A8_UNORM, 4, true, 2.0 / 255}};
    for (size_t i = 0; i < KIT_COUNT(formats); i++)
        check_states(*state, &formats[i], states, KIT_COUNT(states));
}

static void write_masks_in_packed_and_partial_formats(void **state)
{
    static const struct format formats[] = {
        {VK_FORMAT_B8G8R8A8_UNORM, 4, true, 2.0 / 255},
        {VK_FORMAT_R8G8B8A8_SRGB, 4, true, 3.0 / 255},
        {VK_FORMAT_R8_UNORM, 1, true, 2.0 / 255},
        {VK_FORMAT_R5G6B5_UNORM_PACK16, 3, true, 1.0 / 31},
        {VK_FORMAT_R16G16_UNORM, 2, true, 2.0 / 65535},
        {VK_FORMAT_R16G16B16A16_SFLOAT, 4, false, 1.0 / 256},
        {VK_FORMAT_B10G11R11_UFLOAT_PACK32, 3, false, 1.0 / 16},
    };
    VkPipelineColorBlendAttachmentState states[] = {kit_blend_replace, kit_blend_replace,
                                                    kit_blend_keep, kit_blend_add, kit_blend_add};
    states[1].colorWriteMask = VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_A_BIT;
    states[3].srcColorBlendFactor = VK_BLEND_FACTOR_DST_ALPHA;
    states[4].colorWriteMask = VK_COLOR_COMPONENT_G_BIT | VK_COLOR_COMPONENT_B_BIT;
    for (size_t i = 0; i < KIT_COUNT(formats); i++)
        check_states(*state, &formats[i], states, KIT_COUNT(states));
}

static void enable_logic_op(VkGraphicsPipelineCreateInfo *info, void *op)
{
    VkPipelineColorBlendStateCreateInfo *blending =
        (VkPipelineColorBlendStateCreateInfo *)info->pColorBlendState;
    blending->logicOpEnable = VK_TRUE;
    blending->logicOp = *(const VkLogicOp *)op;
}

static void logic_operations(void **state)
{
    const uint8_t source = 0x53, target = 0x35;
    struct canvas *canvas =
        canvas_create(*state, (struct canvas_params){.format = VK_FORMAT_R8G8B8A8_UNORM});
    for (size_t k = 0; k < 4; k++)
        canvas->rendering.colors[0].clear.color.float32[k] = (float)target / 255;
    VkCommandBuffer cmd = canvas_begin(canvas, NULL);
    for (VkLogicOp op = VK_LOGIC_OP_CLEAR; op <= VK_LOGIC_OP_SET; op++) {
        kit_cmd_bind(cmd,
                     canvas_pipeline(canvas, (struct kit_graphics_params){.adjust = enable_logic_op,
                                                                          .adjust_data = &op}));
        canvas_draw_rect(canvas, (VkRect2D){{(int32_t)op, 0}, {1, 1}}, 0, gray((float)source / 255),
                         false);
    }
    canvas_end(canvas);

    /* The enumerants are truth tables. */
    const uint8_t terms[4] = {source & target, source & ~target, ~source & target,
                              ~(source | target)};
    const uint32_t *pixels = kit_read_image(*state, canvas->image);
    for (uint32_t op = VK_LOGIC_OP_CLEAR; op <= VK_LOGIC_OP_SET; op++) {
        uint32_t expected = 0;
        for (size_t i = 0; i < 4; i++)
            expected |= op >> i & 1 ? terms[i] : 0;
        assert_word(pixels[op], expected * 0x01010101, "operation %u", op);
    }
}

static void attachments_blend_independently(void **state)
{
    struct canvas *canvas = canvas_create(*state, (struct canvas_params){0});
    const struct canvas *other =
        canvas_create(*state, (struct canvas_params){.format = VK_FORMAT_R16G16B16A16_SFLOAT});
    canvas->rendering.colors[2] = other->rendering.colors[0];
    const struct kit_graphics_params params = {.fragment = &two_outputs_frag_attachments,
                                               .blend = {[2] = &kit_blend_add}};
    canvas_begin(canvas, canvas_pipeline(canvas, params));
    struct color *replaced = canvas_blank(canvas), *added = canvas_blank(other);
    uint32_t seed = 1;
    for (int draw = 0; draw < 10; draw++) {
        const VkRect2D rect = random_rect(&seed);
        const struct color c = random_color(&seed);
        canvas_draw_rect(canvas, rect, 0, c, false);
        fill_rect(replaced, rect, c);
        add_rect(added, rect, (struct color){{c.at[3], c.at[2], c.at[1], c.at[0]}});
    }
    canvas_end(canvas);
    assert_canvas(canvas, replaced, 0, "attachment 0");
    assert_canvas(other, added, 0, "attachment 2");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(every_factor_in_every_place),
        KIT_TEST(write_masks_in_packed_and_partial_formats),
        KIT_TEST(logic_operations),
        KIT_TEST(attachments_blend_independently),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
