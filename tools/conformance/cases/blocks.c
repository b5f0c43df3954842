/* Per-tile blocks: which tiles a command runs for, and what its shader is told. */
#include "../support/visits.h"
#include "cases.h"

#include "add.frag.h"
#include "rate.comp.h"
#include "rect.vert.h"

static const char *const visitor_names[VISITOR_COUNT] = {"draw", "dispatch", "dispatch_tile"};

static struct visits visit_every_tile(struct pass *pass, enum visitor visitor)
{
    const struct visits visits = visits_create(pass);
    VkCommandBuffer cmd = pass_start(pass);
    visits_cmd_block(&visits, cmd, visitor, 0, 1);
    pass_finish(pass, cmd);
    return visits;
}

static void once_per_tile(struct kit *kit, const void *params)
{
    struct pass *pass = varied_pass(kit, params);
    const enum visitor visitor = varied_option(params);
    if (visitor != BY_DRAW)
        pass_require_deep_tiles(pass);
    const struct visits visits = visit_every_tile(pass, visitor);
    const struct tiles tiles = pass_tiles(pass, 0);
    const uint32_t views = (uint32_t)__builtin_popcount(KIT_OR(pass->params.shape.view_mask, 1));
    expect_visits(&visits, &tiles, 1, visitor == BY_DRAW ? views : 1);
}

static void no_other_tile(struct kit *kit, const void *params)
{
    struct pass *pass = varied_pass(kit, params);
    const struct visits visits = visit_every_tile(pass, varied_option(params));
    EXPECT_EQUAL(visits.log->count, pass_tiles(pass, 0).count);
}

static void zero_outside_a_block(struct kit *kit, const void *params)
{
    struct pass *pass = varied_pass(kit, params);
    const struct visits visits = visits_create(pass);
    VkCommandBuffer cmd = pass_start(pass);
    visits_cmd_block(&visits, cmd, BY_DRAW, 0, 1);
    visits_cmd_use(&visits, cmd, BY_DRAW, 0, 2);
    vkCmdDraw(cmd, 3, 1, 0, 0);
    pass_finish(pass, cmd);
    expect_visits(&visits, &(struct tiles){.columns = 1, .count = 1}, 2, 1);
}

/* Three dispatches: with the tag from before the block, with a new one, and in the next block. */
static void compute_state(struct kit *kit, const void *params)
{
    struct pass *pass = varied_pass(kit, params);
    const struct visits visits = visits_create(pass), other = visits_create(pass);
    VkCommandBuffer cmd = pass_start(pass);
    visits_cmd_use(&visits, cmd, BY_DISPATCH, 0, 1);
    kit_cmd_begin_per_tile(kit, cmd);
    vkCmdDispatch(cmd, 1, 1, 1);
    visits_cmd_use(&other, cmd, BY_DISPATCH, 0, 2);
    vkCmdDispatch(cmd, 2, 1, 1);
    kit_cmd_end_per_tile(kit, cmd);
    kit_cmd_begin_per_tile(kit, cmd);
    vkCmdDispatch(cmd, 1, 3, 1);
    kit_cmd_end_per_tile(kit, cmd);
    pass_finish(pass, cmd);

    const struct tiles tiles = pass_tiles(pass, 0);
    expect_visits(&visits, &tiles, 1, 1);
    expect_visits(&visits, &tiles, 2, 0);
    expect_visits(&other, &tiles, 2, 2 + 3);
}

static void graphics_state(struct kit *kit, const void *params)
{
    REQUIRE_TILE(kit, tileShadingPerTileDraw);
    struct pass *pass = varied_pass(kit, params);
    const struct kit_pipeline *add =
        pass_pipeline(pass, NULL, &add_frag_seed,
                      (struct draw_state){.writes = 1 << COLOR_A, .add = true}, NO_BINDINGS);
    const struct constants one = pass_constants(pass, 1), ten = pass_constants(pass, 10);
    const VkExtent2D extent = pass->params.extent;
    const uint32_t split = extent.height / 3;

    VkCommandBuffer cmd = pass_start(pass);
    cmd_use(cmd, add, &one);
    kit_cmd_begin_per_tile(kit, cmd);
    vkCmdDraw(cmd, 6, 1, 0, 0);
    vkCmdSetScissor(cmd, 0, 1, &(VkRect2D){.extent = {extent.width, split}});
    kit_cmd_push(cmd, add, &ten, sizeof(ten));
    vkCmdDraw(cmd, 6, 1, 0, 0);
    kit_cmd_end_per_tile(kit, cmd);
    vkCmdDraw(cmd, 6, 1, 0, 0);
    pass_finish(pass, cmd);

    struct picture expected = picture_create(kit, pass->targets[COLOR_A].before);
    FOR_EACH_PIXEL (x, y, pass->area) {
        for (uint32_t c = 0; c < 4; c++)
            picture_at(&expected, x, y, 0)[c] =
                clear_codes[c] + (y < (int32_t)split ? 21.0f : 1.0f);
    }
    pass_expect(pass, COLOR_A, &expected);
}

static void vertex_invocations(struct kit *kit, const void *params)
{
    struct pass *pass = varied_pass(kit, params);
    const bool per_tile = varied_option(params);
    const struct kit_buffer *counter = kit_buffer_with(kit, NULL, sizeof(uint32_t));
    const struct constants constants = pass_constants(pass, 1);
    VkCommandBuffer cmd = pass_start(pass);
    cmd_use(cmd,
            pass_pipeline(pass, &rect_vert_counted, &add_frag_seed,
                          (struct draw_state){.writes = 1 << COLOR_A},
                          BINDINGS(KIT_STORAGE_BUFFER(counter))),
            &constants);
    if (per_tile)
        kit_cmd_begin_per_tile(kit, cmd);
    vkCmdDraw(cmd, 6, 1, 0, 0);
    if (per_tile)
        kit_cmd_end_per_tile(kit, cmd);
    pass_finish(pass, cmd);
    const uint32_t invocations = *(const uint32_t *)counter->data;
    EXPECT_EQUAL(invocations, 6 * (per_tile ? pass_tiles(pass, 0).count : 1));
}

static const struct {
    const char *name;
    const struct kit_shader *shader;
    VkExtent3D rate;
} rates[] = {
    {"spec.P8.rate_1x1x1", &rate_comp_1x1x1, {1, 1, 1}},
    {"spec.P8.rate_2x4x1", &rate_comp_2x4x1, {2, 4, 1}},
    {"spec.P8.rate_8x1x1", &rate_comp_8x1x1, {8, 1, 1}},
    {"spec.P8.rate_8x8x1", &rate_comp_8x8x1, {8, 8, 1}},
    {"spec.P8.rate_4x2x2", &rate_comp_4x2x2, {4, 2, 2}},
    {"spec.P8.workgroup_size_as_input", &rate_comp_size_as_input, {2, 2, 1}},
    {"quirk.Q2.rate_beats_local_size", &rate_comp_with_local_size, {4, 4, 1}},
};

static void one_invocation_per_block(struct kit *kit, const void *params)
{
    REQUIRE_TILE(kit, tileShadingDispatchTile);
    struct pass *pass = varied_pass(kit, params);
    const VkExtent3D rate = rates[varied_option(params)].rate;
    pass_require_deep_tiles(pass);
    const struct rect bounds = pass_tiles(pass, 0).bounds;
    const size_t blocks = (size_t)(bounds.right - bounds.left) / rate.width *
                          ((size_t)(bounds.bottom - bounds.top) / rate.height) *
                          (pass->params.layers / rate.depth);
    const struct kit_buffer *counts = kit_buffer_with(kit, NULL, (1 + blocks) * sizeof(uint32_t));
    struct constants constants = pass_constants(pass, 0);
    constants.shape = bounds;

    VkCommandBuffer cmd = pass_start(pass);
    kit_cmd_begin_per_tile(kit, cmd);
    cmd_use(cmd,
            device_compute(kit, rates[varied_option(params)].shader,
                           BINDINGS(KIT_STORAGE_BUFFER(counts))),
            &constants);
    kit_cmd_dispatch_tile(kit, cmd);
    kit_cmd_end_per_tile(kit, cmd);
    pass_finish(pass, cmd);

    const uint32_t *words = counts->data;
    EXPECT(words[0] == 0, "the built-ins of %u invocations disagree", words[0]);
    for (size_t i = 0; i < blocks; i++)
        EXPECT(words[1 + i] == 1, "block %zu of %zu had %u invocations", i, blocks, words[1 + i]);
}

void add_block_cases(struct suite *suite)
{
    for (enum visitor visitor = 0; visitor < VISITOR_COUNT; visitor++) {
        const char *name = visitor_names[visitor];
        add_varied(suite, once_per_tile, OPTION(visitor),
                   VARIATIONS(BOTH, RAGGED, BOTH | CORNER, MULTIVIEW), "spec.P1.once_per_tile.%s",
                   name);
        add_varied(suite, once_per_tile, OPTION(visitor),
                   VARIATIONS(BOTH | UNEVEN_APRON, WIDE_APRON | CORNER), "spec.P7.built_ins.%s",
                   name);
        add_varied(suite, no_other_tile, OPTION(visitor),
                   VARIATIONS(RAGGED, BOTH | CORNER, CORNER | WIDE_APRON),
                   "choice.P1.no_other_tile.%s", name);
    }
    const struct varied heavy = {.scene.pass.shape = {.format = VK_FORMAT_R32G32B32A32_SFLOAT,
                                                      .depth_format = VK_FORMAT_D32_SFLOAT},
                                 .option = BY_DISPATCH};
    add_varied(suite, once_per_tile, &heavy,
               VARIATIONS(BOTH, BOTH | MSAA2 | RESERVED, BOTH | LAYERED | WIDE_APRON),
               "spec.T1.runs_as_queried");
    add_varied(suite, zero_outside_a_block, OPTION(0), VARIATIONS(BOTH, UNEVEN_APRON | RAGGED),
               "spec.P7.zero_outside_a_block");
    add_varied(suite, compute_state, OPTION(0), VARIATIONS(BOTH), "spec.P6.compute_state");
    add_varied(suite, graphics_state, OPTION(0), VARIATIONS(BOTH | CLEARED),
               "spec.P6.graphics_state");
    add_varied(suite, vertex_invocations, OPTION(true), VARIATIONS(BOTH, CORNER),
               "choice.P2.vertices_for_each_tile");
    add_varied(suite, vertex_invocations, OPTION(false), VARIATIONS(BOTH, APRON),
               "choice.P2.vertices_once_outside_a_block");
    for (uint32_t i = 0; i < KIT_COUNT(rates); i++) {
        const struct variations flat =
            VARIATIONS(DYNAMIC, OBJECT | CORNER | APRON, LAYERED, MULTIVIEW);
        add_varied(suite, one_invocation_per_block, OPTION(i),
                   rates[i].rate.depth > 1 ? VARIATIONS(BOTH | LAYERED) : flat, "%s",
                   rates[i].name);
    }
}
