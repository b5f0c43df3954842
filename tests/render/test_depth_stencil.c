/* The depth and stencil tests, their place around the shader, and occlusion queries. */
#include "canvas.h"

#include "depth_order.frag.h"

static bool compare(VkCompareOp op, double incoming, double stored)
{
    /* The enumerants are masks of less, equal and greater. */
    return op & (incoming < stored ? 1 : incoming == stored ? 2 : 4);
}

static uint8_t apply(VkStencilOp op, uint8_t stored, uint8_t reference)
{
    const uint8_t results[] = {
        [VK_STENCIL_OP_KEEP] = stored,
        [VK_STENCIL_OP_ZERO] = 0,
        [VK_STENCIL_OP_REPLACE] = reference,
        [VK_STENCIL_OP_INCREMENT_AND_CLAMP] = stored == 255 ? 255 : stored + 1,
        [VK_STENCIL_OP_DECREMENT_AND_CLAMP] = stored == 0 ? 0 : stored - 1,
        [VK_STENCIL_OP_INVERT] = ~stored,
        [VK_STENCIL_OP_INCREMENT_AND_WRAP] = stored + 1,
        [VK_STENCIL_OP_DECREMENT_AND_WRAP] = stored - 1,
    };
    return results[op];
}

struct draw {
    VkRect2D rect;
    struct color color;
    float depth;
    bool back, writes_depth, tests_stencil;
    VkCompareOp depth_op;
    VkStencilOpState faces[2];
};

struct model {
    struct color *color, *depth;
    uint8_t stencil[PIXELS];
};

static struct draw random_draw(uint32_t *seed, uint32_t index)
{
    struct draw draw = {.depth_op = index % 8, .back = index / 8 % 2, .tests_stencil = index % 5};
    draw.rect = random_rect(seed);
    draw.color = random_color(seed);
    draw.depth = (float)test_random_below(seed, 5) / 4;
    draw.writes_depth = test_random_below(seed, 3);
    for (size_t i = 0; i < 2; i++) {
        const uint32_t ops = test_random(seed), values = test_random(seed);
        draw.faces[i] = (VkStencilOpState){.failOp = ops & 7,
                                           .passOp = ops >> 3 & 7,
                                           .depthFailOp = ops >> 6 & 7,
                                           .compareOp = ops >> 9 & 7,
                                           .compareMask = ops >> 12 & 1 ? 255 : values & 255,
                                           .writeMask = ops >> 13 & 1 ? 255 : values >> 8 & 255,
                                           .reference = ops >> 14 & 1 ? 255 : values >> 16 & 255};
    }
    return draw;
}

static void record(const struct canvas *canvas, const struct draw *draw)
{
    VkCommandBuffer cmd = canvas->cmd;
    vkCmdSetDepthCompareOp(cmd, draw->depth_op);
    vkCmdSetDepthWriteEnable(cmd, draw->writes_depth);
    vkCmdSetStencilTestEnable(cmd, draw->tests_stencil);
    for (size_t i = 0; i < 2; i++) {
        const VkStencilFaceFlags face = i ? VK_STENCIL_FACE_BACK_BIT : VK_STENCIL_FACE_FRONT_BIT;
        const VkStencilOpState *s = &draw->faces[i];
        vkCmdSetStencilOp(cmd, face, s->failOp, s->passOp, s->depthFailOp, s->compareOp);
        vkCmdSetStencilCompareMask(cmd, face, s->compareMask);
        vkCmdSetStencilWriteMask(cmd, face, s->writeMask);
        vkCmdSetStencilReference(cmd, face, s->reference);
    }
    canvas_draw_rect(canvas, draw->rect, draw->depth, draw->color, draw->back);
}

/* An aspect that the attachment lacks passes its test. */
static void simulate(struct model *model, const struct draw *draw, VkImageAspectFlags aspects)
{
    const VkStencilOpState *s = &draw->faces[draw->back];
    const bool tests_stencil = draw->tests_stencil && aspects & VK_IMAGE_ASPECT_STENCIL_BIT;
    for (uint32_t i = 0; i < PIXELS; i++) {
        if (!rect_contains(draw->rect, i))
            continue;
        const uint8_t stored = model->stencil[i];
        const bool stencil_passes =
            !tests_stencil ||
            compare(s->compareOp, s->reference & s->compareMask, stored & s->compareMask);
        const bool depth_passes = !(aspects & VK_IMAGE_ASPECT_DEPTH_BIT) ||
                                  compare(draw->depth_op, draw->depth, model->depth[i].at[0]);
        if (tests_stencil) {
            const VkStencilOp op = !stencil_passes ? s->failOp
                                   : depth_passes  ? s->passOp
                                                   : s->depthFailOp;
            model->stencil[i] =
                (apply(op, stored, s->reference) & s->writeMask) | (stored & ~s->writeMask);
        }
        if (stencil_passes && depth_passes) {
            color_add(&model->color[i], draw->color);
            if (draw->writes_depth)
                model->depth[i] = gray(draw->depth);
        }
    }
}

static void check_random_draws(struct kit *kit, VkFormat format)
{
    struct canvas *canvas = canvas_create(kit, (struct canvas_params){.depth_format = format});
    const struct kit_graphics_params params = {
        .depth_test = VK_COMPARE_OP_LESS,
        .blend = {&kit_blend_add},
        DYNAMIC_STATES(VK_DYNAMIC_STATE_DEPTH_COMPARE_OP, VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE,
                       VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE, VK_DYNAMIC_STATE_STENCIL_OP,
                       VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, VK_DYNAMIC_STATE_STENCIL_WRITE_MASK,
                       VK_DYNAMIC_STATE_STENCIL_REFERENCE)};
    struct model model = {.color = canvas_blank(canvas), .depth = canvas_blank(canvas)};
    fill_rect(model.depth, whole_canvas, gray(1));

    canvas_begin(canvas, canvas_pipeline(canvas, params));
    uint32_t seed = format;
    for (uint32_t i = 0; i < 32; i++) {
        const struct draw draw = random_draw(&seed, i);
        record(canvas, &draw);
        simulate(&model, &draw, canvas->depth->aspects);
    }
    canvas_end(canvas);

    print_message("format %d\n", format);
    assert_canvas(canvas, model.color, 0, "colour");
    if (canvas->depth->aspects & VK_IMAGE_ASPECT_DEPTH_BIT)
        assert_image(kit, canvas->depth, model.depth, 1.0 / 65535, "depth");
    if (canvas->depth->aspects & VK_IMAGE_ASPECT_STENCIL_BIT) {
        const uint8_t *stencil = kit_read_subresource(
            kit, canvas->depth, (struct kit_subresource){.aspect = VK_IMAGE_ASPECT_STENCIL_BIT});
        for (uint32_t i = 0; i < PIXELS; i++)
            assert_word(stencil[i], model.stencil[i], "stencil of (%u, %u)", i % WIDTH, i / WIDTH);
    }
}

static void every_comparison_and_operation(void **state)
{
    static const VkFormat formats[] = {VK_FORMAT_D16_UNORM,
                                       VK_FORMAT_D32_SFLOAT,
                                       VK_FORMAT_X8_D24_UNORM_PACK32,
                                       VK_FORMAT_D16_UNORM_S8_UINT,
                                       VK_FORMAT_D24_UNORM_S8_UINT,
                                       VK_FORMAT_D32_SFLOAT_S8_UINT,
                                       VK_FORMAT_S8_UINT};
    for (size_t i = 0; i < KIT_COUNT(formats); i++)
        check_random_draws(*state, formats[i]);
}

static void enable_bias(VkGraphicsPipelineCreateInfo *info, void *data)
{
    (void)data;
    ((VkPipelineRasterizationStateCreateInfo *)info->pRasterizationState)->depthBiasEnable =
        VK_TRUE;
}

static void depth_range_bias_and_clamp(void **state)
{
    static const struct {
        const char *name;
        float near, far, constant, bias_clamp, slope, steepness;
    } cases[] = {
        {"plain", 0, 1, 0, 0, 0, 0.5f},
        {"reversed", 0.75f, 0.25f, 0, 0, 0, 0.5f},
        {"constant bias", 0, 1, 3000, 0, 0, 0.5f},
        {"sloped bias", 0.5f, 1, 0, 0, -20, 0.5f},
        {"clamped bias", 0, 1, 0, 0.01f, 20, 0.5f},
        {"clamped depth", 0.25f, 0.5f, 0, 0, 0, 3},
    };
    struct canvas *canvas =
        canvas_create(*state, (struct canvas_params){.depth_format = VK_FORMAT_D16_UNORM});
    const struct kit_pipeline *pipeline = canvas_pipeline(
        canvas, (struct kit_graphics_params){.depth_write = true,
                                             .depth_clamp = true,
                                             .adjust = enable_bias,
                                             DYNAMIC_STATES(VK_DYNAMIC_STATE_DEPTH_BIAS)});
    for (size_t c = 0; c < KIT_COUNT(cases); c++) {
        /* From left to right, depth rises by `steepness` around 0.5. */
        const double steepness = cases[c].steepness, left = 0.5 - steepness / 2;
        const struct vertex ramp[] = {vertex_at(0, 0, left, gray(1)),
                                      vertex_at(0, 2 * HEIGHT, left, gray(1)),
                                      vertex_at(2 * WIDTH, 0, left + 2 * steepness, gray(1))};
        VkCommandBuffer cmd = canvas_begin(canvas, pipeline);
        vkCmdSetViewport(cmd, 0, 1,
                         &(VkViewport){0, 0, WIDTH, HEIGHT, cases[c].near, cases[c].far});
        vkCmdSetDepthBias(cmd, cases[c].constant, cases[c].bias_clamp, cases[c].slope);
        canvas_draw(canvas, ramp, 3);
        canvas_end(canvas);

        const double near = cases[c].near, far = cases[c].far;
        double bias =
            cases[c].constant / 65536 + cases[c].slope * fabs(far - near) * steepness / WIDTH;
        bias = cases[c].bias_clamp > 0 ? fmin(bias, cases[c].bias_clamp) : bias;
        struct color *expected = canvas_blank(canvas);
        for (uint32_t i = 0; i < PIXELS; i++) {
            const double z = left + steepness * (i % WIDTH + 0.5) / WIDTH;
            expected[i] = gray((float)test_clamp(near + (far - near) * z + bias, fmin(near, far),
                                                 fmax(near, far)));
        }
        assert_image(*state, canvas->depth, expected, 3.0 / 65535, cases[c].name);
    }
}

/* The shader counts its invocations, and discards every third column. The top half is occluded. */
static void tests_come_before_or_after_the_shader(void **state)
{
    static const struct {
        const char *name;
        const struct kit_shader *shader;
        float depth;
        bool early;
    } cases[] = {{"late", &depth_order_frag_late, 0.75f, false},
                 {"early", &depth_order_frag_early, 0.75f, true},
                 {"replaced", &depth_order_frag_replace, 0.25f, false}};
    struct kit *kit = *state;
    const VkRect2D top = {.extent = {WIDTH, 50}};
    struct canvas *canvas =
        canvas_create(kit, (struct canvas_params){.depth_format = VK_FORMAT_D32_SFLOAT});
    const struct kit_pipeline *occluder =
        canvas_pipeline(canvas, (struct kit_graphics_params){.depth_write = true});

    for (size_t c = 0; c < KIT_COUNT(cases); c++) {
        const struct kit_buffer *counter = kit_buffer_with(kit, NULL, sizeof(uint32_t));
        const struct kit_graphics_params params = {
            .fragment = cases[c].shader,
            .sets = {KIT_SET(kit, KIT_STORAGE_BUFFER(counter))},
            .depth_test = VK_COMPARE_OP_LESS,
            .depth_write = true};
        VkCommandBuffer cmd = canvas_begin(canvas, occluder);
        canvas_draw_rect(canvas, top, 0.5f, gray(0), false);
        kit_cmd_bind(cmd, canvas_pipeline(canvas, params));
        canvas_draw_rect(canvas, whole_canvas, cases[c].depth, gray(1), false);
        canvas_end(canvas);

        struct color *color = canvas_blank(canvas), *depth = canvas_blank(canvas);
        for (uint32_t i = 0; i < PIXELS; i++) {
            const bool hidden = rect_contains(top, i), kept = i % WIDTH % 3 != 0;
            color[i] = gray(!hidden && kept ? 1 : 0);
            depth[i] = gray(hidden ? 0.5f : kept || cases[c].early ? 0.75f : 1);
        }
        assert_canvas(canvas, color, 0, cases[c].name);
        assert_image(kit, canvas->depth, depth, 1e-6, cases[c].name);
        assert_word(*(uint32_t *)counter->data, PIXELS - cases[c].early * WIDTH * top.extent.height,
                    "%s invocations", cases[c].name);
    }
}

static void check_occlusion_queries(struct kit *kit, uint32_t samples)
{
    enum {
        QUERIES = 12
    };
    struct canvas *canvas = canvas_create(
        kit, (struct canvas_params){.depth_format = VK_FORMAT_D32_SFLOAT, .samples = samples});
    VkQueryPool pool = kit_query_pool(kit, VK_QUERY_TYPE_OCCLUSION, QUERIES + 1, 0);
    vkResetQueryPool(kit->device, pool, 0, QUERIES + 1);
    VkCommandBuffer cmd = canvas_begin(
        canvas,
        canvas_pipeline(canvas, (struct kit_graphics_params){.depth_test = VK_COMPARE_OP_LESS,
                                                             .depth_write = true}));
    struct color *nearest = canvas_blank(canvas);
    fill_rect(nearest, whole_canvas, gray(1));
    struct result {
        uint64_t passed, available;
    } expected[QUERIES + 1] = {{0}}, actual[QUERIES + 1] = {{0}};

    uint32_t seed = 1;
    for (uint32_t query = 0; query < QUERIES; query++) {
        expected[query].available = 1;
        vkCmdBeginQuery(cmd, pool, query, VK_QUERY_CONTROL_PRECISE_BIT);
        for (uint32_t draw = 0; draw < query % 4; draw++) {
            const VkRect2D rect = random_rect(&seed);
            const float depth = kit_random(&seed, 0, 1);
            canvas_draw_rect(canvas, rect, depth, gray(1), false);
            for (uint32_t i = 0; i < PIXELS; i++) {
                if (rect_contains(rect, i) && depth < nearest[i].at[0]) {
                    nearest[i] = gray(depth);
                    expected[query].passed += samples;
                }
            }
        }
        vkCmdEndQuery(cmd, pool, query);
    }
    vkCmdEndRendering(cmd);
    const struct kit_buffer *copies = kit_buffer_with(kit, NULL, QUERIES * sizeof(uint32_t));
    vkCmdCopyQueryPoolResults(cmd, pool, 0, QUERIES, copies->handle, 0, sizeof(uint32_t),
                              VK_QUERY_RESULT_WAIT_BIT);
    kit_run(kit, cmd);

    /* The last query never ran. */
    assert_int_equal(vkGetQueryPoolResults(
                         kit->device, pool, 0, QUERIES + 1, sizeof(actual), actual, sizeof(*actual),
                         VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT),
                     VK_NOT_READY);
    assert_memory_equal(actual, expected, sizeof(expected));
    for (uint32_t query = 0; query < QUERIES; query++)
        assert_int_equal(((uint32_t *)copies->data)[query], expected[query].passed);
}

static void occlusion_queries_count_samples(void **state)
{
    check_occlusion_queries(*state, 1);
    check_occlusion_queries(*state, 4);
}

static void bound_depth(VkGraphicsPipelineCreateInfo *info, void *data)
{
    (void)data;
    VkPipelineDepthStencilStateCreateInfo *state =
        (VkPipelineDepthStencilStateCreateInfo *)info->pDepthStencilState;
    state->depthBoundsTestEnable = VK_TRUE;
    state->minDepthBounds = 0.25f;
    state->maxDepthBounds = 0.5f;
}

static void drop_fragment_shader(VkGraphicsPipelineCreateInfo *info, void *data)
{
    (void)data;
    info->stageCount = 1;
}

/* The depths come from a pipeline without a fragment shader. */
static void bounds_test_the_stored_depth(void **state)
{
    KIT_REQUIRE((struct kit *)*state, core.depthBounds);
    struct canvas *canvas =
        canvas_create(*state, (struct canvas_params){.depth_format = VK_FORMAT_D32_SFLOAT});
    VkCommandBuffer cmd = canvas_begin(
        canvas,
        canvas_pipeline(canvas, (struct kit_graphics_params){.depth_write = true,
                                                             .blend = {&kit_blend_keep},
                                                             .adjust = drop_fragment_shader}));
    struct color *expected = canvas_blank(canvas);
    for (int32_t eighths = 0; eighths < 8; eighths++) {
        const VkRect2D stripe = {{25 * eighths, 0}, {21, HEIGHT}};
        canvas_draw_rect(canvas, stripe, (float)eighths / 8, gray(5), false);
        fill_rect(expected, stripe, gray(eighths >= 2 && eighths <= 4 ? 1 : 0));
    }
    kit_cmd_bind(cmd, canvas_pipeline(canvas, (struct kit_graphics_params){.adjust = bound_depth}));
    canvas_draw_rect(canvas, whole_canvas, 0.9f, gray(1), false);
    canvas_end(canvas);
    assert_canvas(canvas, expected, 0, "within the bounds");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(every_comparison_and_operation),        KIT_TEST(depth_range_bias_and_clamp),
        KIT_TEST(tests_come_before_or_after_the_shader), KIT_TEST(occlusion_queries_count_samples),
        KIT_TEST(bounds_test_the_stored_depth),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
