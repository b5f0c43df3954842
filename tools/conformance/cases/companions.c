/* The extensions that go with tile shading on a tiler. */
#include "cases.h"

#include <math.h>

#include "subpass.frag.h"

static const char *const slot_names[] = {"color", "", "depth", "stencil"};

static void ordered_scene(struct kit *kit, const void *params)
{
    const uint32_t ordered = varied_params(params)->shape.ordered;
    if (ordered == 1 << COLOR_A)
        REQUIRE_COMPANION(order.rasterizationOrderColorAttachmentAccess);
    else if (ordered == 1 << DEPTH)
        REQUIRE_COMPANION(order.rasterizationOrderDepthAttachmentAccess);
    else
        REQUIRE_COMPANION(order.rasterizationOrderStencilAttachmentAccess);
    scene_run(kit, params);
}

static void store_ops_scene(struct kit *kit, const void *params)
{
    REQUIRE_EXTENSION(kit, VK_QCOM_RENDER_PASS_STORE_OPS_EXTENSION_NAME);
    scene_run(kit, params);
}

/* The second subpass writes the brightest sample of COLOR_A, to one sample or to all. */
static void brightest_sample(struct kit *kit, const void *params)
{
    REQUIRE_EXTENSION(kit, VK_QCOM_RENDER_PASS_SHADER_RESOLVE_EXTENSION_NAME);
    struct pass *pass = varied_pass(kit, params);
    const struct constants constants = pass_constants(pass, 20);
    VkCommandBuffer cmd = pass_start(pass);
    cmd_use(cmd,
            pass_pipeline(pass, NULL, pass_paint_shader(pass),
                          (struct draw_state){.writes = 1 << COLOR_A}, NO_BINDINGS),
            &constants);
    vkCmdDraw(cmd, 6, 1, 0, 0);
    vkCmdNextSubpass(cmd, VK_SUBPASS_CONTENTS_INLINE);
    cmd_use(cmd,
            pass_pipeline(pass, NULL, &subpass_frag_brightest,
                          (struct draw_state){.subpass = 1, .writes = 1 << COLOR_B},
                          BINDINGS(KIT_INPUT_ATTACHMENT(&pass->targets[COLOR_A]))),
            &constants);
    vkCmdDraw(cmd, 6, 1, 0, 0);
    pass_finish(pass, cmd);

    const enum slot output = pass->params.shape.custom_resolve ? RESOLVED_B : COLOR_B;
    struct picture painted = picture_create(kit, pass->targets[COLOR_A].before);
    struct picture expected = picture_copy(kit, &pass->targets[output].before);
    picture_paint(&painted, constants.seed);
    FOR_EACH_PIXEL (x, y, pass->area) {
        float brightest[4] = {0};
        for (uint32_t i = 0; i < painted.samples * 4; i++)
            brightest[i % 4] = fmaxf(brightest[i % 4], picture_at(&painted, x, y, i / 4)[i % 4]);
        for (uint32_t sample = 0; sample < expected.samples; sample++)
            picture_fill(&expected, (struct rect){x, y, x + 1, y + 1}, sample, brightest);
    }
    pass_expect(pass, output, &expected);
}

static void add_local_reads(struct suite *suite)
{
    for (enum slot slot = COLOR_A; slot <= STENCIL; slot++) {
        if (slot == COLOR_B)
            continue;
        const bool color = slot == COLOR_A;
        struct varied params = {
            .scene = {.pass.shape = {.plain = true,
                                     .inputs = 1 << slot,
                                     .depth_format = color ? 0 : VK_FORMAT_D32_SFLOAT_S8_UINT},
                      .steps = {{PAINT, .shape = LEFT, .depth = color ? 0 : 201},
                                {SHADE, false, slot, COLOR_B, .access = SUBPASS}}}};
        add_varied(suite, scene_run, &params,
                   color ? VARIATIONS(BOTH, RAGGED | MSAA4, MULTIVIEW, RESUMED, MERGED, UNMERGED)
                         : VARIATIONS(BOTH),
                   "spec.local_read.%s", slot_names[slot]);

        params.scene.pass.shape.ordered = 1 << slot;
        params.scene.steps[1] = (struct step){SHADE,
                                              false,
                                              slot,
                                              color ? COLOR_A : COLOR_B,
                                              SUBPASS,
                                              .repeats = 3,
                                              .depth = color ? 0 : 101};
        add_varied(suite, ordered_scene, &params,
                   color ? VARIATIONS(BOTH, OBJECT | MSAA2) : VARIATIONS(BOTH),
                   "spec.rasterization_order.%s", slot_names[slot]);
    }
    add_varied(
        suite, scene_run,
        SCENE(.pass.shape.inputs = 1 << COLOR_B,
              .steps = {{PAINT, true, .target = COLOR_B, .shape = LEFT, .swap_locations = true},
                        {SHADE, true, COLOR_B, COLOR_A, SUBPASS, .swap_locations = true},
                        {DISPATCH, .target = COLOR_B, .mirror = true},
                        {SHADE, false, COLOR_B, COLOR_A, SUBPASS, .shape = LEFT}}),
        VARIATIONS(DYNAMIC, APRON | RAGGED, RESUMED), "spec.local_read.remapped_in_blocks");
}

static void add_untouched_attachments(struct suite *suite)
{
    struct varied params = {
        .scene = {.pass = {.shape = {.plain = true, .depth_format = VK_FORMAT_D32_SFLOAT_S8_UINT},
                           .load = VK_ATTACHMENT_LOAD_OP_NONE_EXT,
                           .store = VK_ATTACHMENT_STORE_OP_NONE},
                  .steps = {{PAINT, .target = COLOR_B, .shape = LEFT}}}};
    add_varied(suite, scene_run, &params, VARIATIONS(BOTH, RAGGED | LAYERED),
               "spec.op_none.untouched");
    params.scene.pass.store = VK_ATTACHMENT_STORE_OP_STORE;
    params.scene.steps[0].target = COLOR_A;
    add_varied(suite, scene_run, &params, VARIATIONS(BOTH | RAGGED),
               "spec.op_none.load_none_then_store");
    add_varied(suite, store_ops_scene,
               SCENE(.pass = {.shape.depth_format = VK_FORMAT_D16_UNORM,
                              .store = VK_ATTACHMENT_STORE_OP_NONE_QCOM},
                     .steps = {{DISPATCH, .source = DEPTH, .target = COLOR_B, .access = FETCH},
                               {SHADE, true, COLOR_A, COLOR_B, .shape = LEFT}}),
               VARIATIONS(BOTH, OBJECT | APRON | RAGGED), "spec.store_ops.read_only");
}

void add_companion_cases(struct suite *suite)
{
    add_local_reads(suite);
    add_untouched_attachments(suite);

    struct varied resolving = {
        .scene.pass.shape = {.plain = true,
                             .subpasses = 2,
                             .inputs = 1 << COLOR_A,
                             .custom_resolve = true,
                             .last_subpass_flags = VK_SUBPASS_DESCRIPTION_SHADER_RESOLVE_BIT_QCOM}};
    add_varied(suite, brightest_sample, &resolving,
               VARIATIONS(OBJECT | MSAA4, OBJECT | MSAA2 | RAGGED),
               "spec.shader_resolve.brightest");
    resolving.scene.pass.shape.custom_resolve = false;
    resolving.scene.pass.shape.last_subpass_flags = VK_SUBPASS_DESCRIPTION_FRAGMENT_REGION_BIT_QCOM;
    add_varied(suite, brightest_sample, &resolving, VARIATIONS(OBJECT | MSAA4),
               "spec.shader_resolve.fragment_region");

    add_varied(suite, scene_run,
               SCENE(.pass = {.shape = {.plain = true, .inputs = 1 << COLOR_A},
                              .store = VK_ATTACHMENT_STORE_OP_DONT_CARE,
                              .home = LAZY_MEMORY},
                     .steps = {{PAINT, .shape = LEFT},
                               {SHADE, false, COLOR_A, COLOR_B, .access = SUBPASS}}),
               VARIATIONS(BOTH | CLEARED, CLEARED | MSAA4 | RAGGED, CLEARED | RESUMED,
                          CLEARED | MERGED, CLEARED | UNMERGED),
               "spec.lazy_memory.transient_input");
}
