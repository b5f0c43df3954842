/* Shading, masking and resolving samples. test_coverage.c has which samples a triangle covers. */
#include "reference.h"

#include "samples.frag.h"
#include "smooth.frag.h"

enum {
    SAMPLES = 4
};

static struct color position_color(struct point point)
{
    return (struct color){{(float)point.x / 100, (float)point.y / 100, 0, 1}};
}

/* Its colour tells the position on the screen. */
static const struct vertex *slanted_triangle(void)
{
    static const struct point corners[] = {{3.25, 9.5}, {198.5, 2.125}, {61.75, 104.25}};
    static struct vertex vertices[3];
    for (size_t i = 0; i < 3; i++)
        vertices[i] = vertex_at(corners[i].x, corners[i].y, 0.5, position_color(corners[i]));
    return vertices;
}

static const uint32_t *coverage_masks(const struct canvas *canvas)
{
    struct color *covered = canvas_blank(canvas);
    rasterize_exactly(covered, SAMPLES, slanted_triangle(), 3, color_add);
    uint32_t *masks = kit_alloc(canvas->kit, PIXELS * sizeof(*masks));
    for (uint32_t i = 0; i < PIXELS * SAMPLES; i++)
        masks[i / SAMPLES] |= (covered[i].at[3] != 0) << i % SAMPLES;
    return masks;
}

/* What a covered sample should hold. */
typedef struct color sample_function(uint32_t pixel, uint32_t sample, uint32_t coverage);

static struct color at_centre(uint32_t pixel, uint32_t sample, uint32_t coverage)
{
    (void)sample;
    (void)coverage;
    return position_color(sample_point(pixel, 0, 1));
}

static struct color at_sample(uint32_t pixel, uint32_t sample, uint32_t coverage)
{
    (void)coverage;
    return position_color(sample_point(pixel, sample, SAMPLES));
}

static struct color identity(uint32_t pixel, uint32_t sample, uint32_t coverage)
{
    (void)pixel;
    const struct point point = sample_point(0, sample, SAMPLES);
    return (struct color){
        {(float)sample, (float)point.x, (float)point.y, (float)(coverage & 1 << sample)}};
}

static struct color masked_by_shader(uint32_t pixel, uint32_t sample, uint32_t coverage)
{
    return gray(pixel % WIDTH >> sample & 1 ? (float)coverage : 0);
}

static const VkSampleMask pipeline_mask = 0x9;

static struct color masked_by_pipeline(uint32_t pixel, uint32_t sample, uint32_t coverage)
{
    return pipeline_mask >> sample & 1 ? at_centre(pixel, sample, coverage) : gray(0);
}

static void set_mask(VkGraphicsPipelineCreateInfo *info, void *data)
{
    (void)data;
    ((VkPipelineMultisampleStateCreateInfo *)info->pMultisampleState)->pSampleMask = &pipeline_mask;
}

static void samples_are_shaded_and_masked(void **state)
{
    static const struct {
        const char *name;
        sample_function *expect;
        struct kit_graphics_params params;
    } cases[] = {
        {"one invocation", at_centre, {.fragment = &smooth_frag_centre}},
        {"the sample qualifier", at_sample, {.fragment = &smooth_frag_sample}},
        {"the built-ins", identity, {.fragment = &samples_frag_identity}},
        {"the shader's mask", masked_by_shader, {.fragment = &samples_frag_masks}},
        {"the pipeline's mask",
         masked_by_pipeline,
         {.fragment = &smooth_frag_centre, .adjust = set_mask}},
    };
    struct canvas *canvas = canvas_create(*state, (struct canvas_params){.samples = SAMPLES});
    const uint32_t *masks = coverage_masks(canvas);
    for (size_t c = 0; c < KIT_COUNT(cases); c++) {
        canvas_render(canvas, canvas_pipeline(canvas, cases[c].params), slanted_triangle(), 3);
        struct color *expected = canvas_blank(canvas);
        for (uint32_t i = 0; i < PIXELS * SAMPLES; i++) {
            if (masks[i / SAMPLES] >> i % SAMPLES & 1)
                expected[i] = cases[c].expect(i / SAMPLES, i % SAMPLES, masks[i / SAMPLES]);
        }
        assert_canvas(canvas, expected, 1e-4, cases[c].name);
    }
}

static void centroids_lie_in_the_pixel_and_in_the_triangle(void **state)
{
    struct canvas *canvas = canvas_create(*state, (struct canvas_params){.samples = SAMPLES});
    const struct kit_graphics_params params = {.fragment = &smooth_frag_centroid};
    canvas_render(canvas, canvas_pipeline(canvas, params), slanted_triangle(), 3);
    const struct color *actual = canvas_read(*state, canvas->image);
    const uint32_t *masks = coverage_masks(canvas);
    const struct triangle triangle = triangle_from(slanted_triangle());

    for (uint32_t i = 0; i < PIXELS * SAMPLES; i++) {
        if (!(masks[i / SAMPLES] >> i % SAMPLES & 1))
            continue;
        const struct point centre = sample_point(i / SAMPLES, 0, 1);
        const struct point point = {actual[i].at[0] * 100, actual[i].at[1] * 100};
        assert_near(point.x, centre.x, 0.5, "x of sample %u", i);
        assert_near(point.y, centre.y, 0.5, "y of sample %u", i);
        const struct hit hit = triangle_hit(&triangle, point);
        for (size_t k = 0; k < 3; k++)
            assert_near(hit.linear[k], 0.5, 0.5 + 1e-5, "weight %zu of sample %u", k, i);
    }
}

static void alpha_becomes_coverage(void **state)
{
    struct canvas *canvas = canvas_create(*state, (struct canvas_params){.samples = SAMPLES});
    canvas_begin(canvas,
                 canvas_pipeline(canvas, (struct kit_graphics_params){.alpha_to_coverage = true}));
    for (int32_t x = 0; x <= SAMPLES; x++)
        canvas_draw_rect(canvas, (VkRect2D){{x, 0}, {1, 1}}, 0,
                         (struct color){{1, 0, 0, (float)x / SAMPLES}}, false);
    canvas_end(canvas);

    const struct color *actual = canvas_read(*state, canvas->image);
    for (uint32_t x = 0; x <= SAMPLES; x++) {
        struct color sum = gray(0);
        for (uint32_t sample = 0; sample < SAMPLES; sample++)
            color_add(&sum, actual[x * SAMPLES + sample]);
        /* Only the ends are prescribed. */
        assert_near(sum.at[0], x, x % SAMPLES ? 1 : 0, "the samples for an alpha of %u quarters",
                    x);
    }
}

enum resolver {
    RENDERING,
    RENDER_PASS,
    COMMAND
};

static void check_resolve(struct kit *kit, enum resolver resolver, struct canvas_params params,
                          VkResolveModeFlagBits depth_mode, double tolerance)
{
    const uint32_t samples = params.samples;
    struct canvas *canvas = canvas_create(kit, params);
    params.samples = 1;
    const struct canvas *resolved = canvas_create(kit, params);
    if (resolver != COMMAND) {
        canvas->rendering.colors[0].resolve = resolved->image;
        canvas->rendering.colors[0].store = VK_ATTACHMENT_STORE_OP_DONT_CARE;
        canvas->rendering.depth.resolve = resolved->depth;
        canvas->rendering.depth.resolve_mode = depth_mode;
    }

    const struct kit_render_pass *pass =
        resolver == RENDER_PASS ? kit_render_pass(kit, &canvas->rendering) : NULL;
    VkCommandBuffer cmd = canvas->cmd = kit_begin(kit);
    if (pass)
        kit_cmd_begin_render_pass(cmd, pass, VK_SUBPASS_CONTENTS_INLINE);
    else
        kit_cmd_begin_rendering(cmd, &canvas->rendering);
    kit_cmd_bind(cmd,
                 canvas_pipeline(canvas, (struct kit_graphics_params){
                                             .render_pass = pass ? pass->handle : VK_NULL_HANDLE,
                                             .depth_write = true}));
    canvas_draw(canvas, slanted_triangle(), 3);
    (pass ? vkCmdEndRenderPass : vkCmdEndRendering)(cmd);
    if (resolver == COMMAND) {
        const VkImageSubresourceLayers layer = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
        const VkImageResolve region = {
            .srcSubresource = layer, .dstSubresource = layer, .extent = {WIDTH, HEIGHT, 1}};
        kit_cmd_barrier(cmd);
        vkCmdResolveImage(cmd, canvas->image->handle, VK_IMAGE_LAYOUT_GENERAL,
                          resolved->image->handle, VK_IMAGE_LAYOUT_GENERAL, 1, &region);
    }
    kit_run(kit, cmd);

    struct color *drawn = canvas_blank(canvas);
    rasterize_exactly(drawn, samples, slanted_triangle(), 3, color_add);
    struct color *color = canvas_blank(resolved), *depth = canvas_blank(resolved);
    for (uint32_t i = 0; i < PIXELS; i++) {
        for (uint32_t k = 0; k < 4 * samples; k++)
            color[i].at[k % 4] += drawn[i * samples + k / 4].at[k % 4] / (float)samples;
        const bool is_near = depth_mode == VK_RESOLVE_MODE_MIN_BIT   ? color[i].at[3] > 0
                             : depth_mode == VK_RESOLVE_MODE_MAX_BIT ? color[i].at[3] == 1
                                                                     : drawn[i * samples].at[3] > 0;
        depth[i] = gray(is_near ? 0.5f : 1);
    }
    assert_canvas(resolved, color, tolerance, "resolved colour");
    if (resolver != COMMAND)
        assert_image(kit, resolved->depth, depth, 1e-4, "resolved depth");
}

static void resolves(void **state)
{
    static const struct {
        enum resolver resolver;
        struct canvas_params params;
        VkResolveModeFlagBits depth_mode;
        double tolerance;
    } cases[] = {
        {RENDERING,
         {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_D32_SFLOAT, 4, 1},
         VK_RESOLVE_MODE_SAMPLE_ZERO_BIT,
         0.005},
        {RENDER_PASS,
         {VK_FORMAT_R16G16B16A16_SFLOAT, VK_FORMAT_D16_UNORM, 4, 1},
         VK_RESOLVE_MODE_SAMPLE_ZERO_BIT,
         0.001},
        {COMMAND,
         {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_D16_UNORM, 4, 1},
         VK_RESOLVE_MODE_NONE,
         0.005},
        {RENDERING,
         {VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_D16_UNORM, 4, 1},
         VK_RESOLVE_MODE_MIN_BIT,
         0.005},
        {RENDER_PASS,
         {VK_FORMAT_R32G32B32A32_SFLOAT, VK_FORMAT_D32_SFLOAT, 2, 1},
         VK_RESOLVE_MODE_MAX_BIT,
         1e-6},
    };
    for (size_t c = 0; c < KIT_COUNT(cases); c++) {
        print_message("case %zu\n", c);
        check_resolve(*state, cases[c].resolver, cases[c].params, cases[c].depth_mode,
                      cases[c].tolerance);
    }
}

static void an_aspect_that_is_not_resolved_is_still_cleared(void **state)
{
    struct kit *kit = *state;
    const struct kit_image *images[2];
    VkAttachmentDescription2 attachments[2];
    VkAttachmentReference2 references[2];
    for (uint32_t i = 0; i < 2; i++) {
        const struct canvas_params params = {.depth_format = VK_FORMAT_D32_SFLOAT_S8_UINT,
                                             .samples = i ? 1 : 4};
        images[i] = canvas_create(kit, params)->depth;
        attachments[i] =
            (VkAttachmentDescription2){.sType = VK_STRUCTURE_TYPE_ATTACHMENT_DESCRIPTION_2,
                                       .format = params.depth_format,
                                       .samples = params.samples,
                                       .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                       .stencilLoadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                       .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
        references[i] = (VkAttachmentReference2){.sType = VK_STRUCTURE_TYPE_ATTACHMENT_REFERENCE_2,
                                                 .attachment = i,
                                                 .layout = VK_IMAGE_LAYOUT_GENERAL};
    }
    const VkSubpassDescriptionDepthStencilResolve resolve = {
        .sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_DEPTH_STENCIL_RESOLVE,
        .stencilResolveMode = VK_RESOLVE_MODE_SAMPLE_ZERO_BIT,
        .pDepthStencilResolveAttachment = &references[1]};
    const VkSubpassDescription2 subpass = {.sType = VK_STRUCTURE_TYPE_SUBPASS_DESCRIPTION_2,
                                           .pNext = &resolve,
                                           .pDepthStencilAttachment = &references[0]};
    const VkRenderPassCreateInfo2 pass = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO_2,
                                          .attachmentCount = 2,
                                          .pAttachments = attachments,
                                          .subpassCount = 1,
                                          .pSubpasses = &subpass};
    VkRenderPassBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO,
                                   .renderArea = whole_canvas,
                                   .clearValueCount = 2,
                                   .pClearValues = (VkClearValue[]){{.depthStencil = {0.25f, 0}},
                                                                    {.depthStencil = {0.75f, 0}}}};
    KIT_CHECK(vkCreateRenderPass2(kit->device, &pass, NULL, &begin.renderPass));
    KIT_OWN(kit, RENDER_PASS, begin.renderPass);
    begin.framebuffer = kit_framebuffer(kit, begin.renderPass, (VkExtent3D){WIDTH, HEIGHT, 1},
                                        (VkImageView[]){images[0]->view, images[1]->view}, 2);

    VkCommandBuffer cmd = kit_begin(kit);
    vkCmdBeginRenderPass(cmd, &begin, VK_SUBPASS_CONTENTS_INLINE);
    vkCmdEndRenderPass(cmd);
    kit_run(kit, cmd);
    const struct color *depths = canvas_read(kit, images[1]);
    for (uint32_t i = 0; i < PIXELS; i++)
        assert_near(depths[i].at[0], 0.75, 0, "depth %u", i);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(samples_are_shaded_and_masked),
        KIT_TEST(centroids_lie_in_the_pixel_and_in_the_triangle),
        KIT_TEST(alpha_becomes_coverage),
        KIT_TEST(resolves),
        KIT_TEST(an_aspect_that_is_not_resolved_is_still_cleared),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
