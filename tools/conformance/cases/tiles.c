/* Limits, and the tile properties that the two queries give. */
#include "../support/visits.h"
#include "cases.h"

#include <string.h>

static bool is_power_of_two(uint32_t value)
{
    return value && !(value & (value - 1));
}

static void limits(struct kit *kit, const void *params)
{
    (void)params;
    REQUIRE_EXTENSION(kit, VK_QCOM_TILE_SHADING_EXTENSION_NAME);
    const VkPhysicalDeviceTileShadingFeaturesQCOM *has = &kit->features.tile_shading;
    const VkPhysicalDeviceTileShadingPropertiesQCOM *limit = &kit->properties.tile_shading;
    EXPECT(has->tileShading, "the extension comes without tileShading");
    EXPECT(limit->tileGranularity.width >= 16 && limit->tileGranularity.height >= 16,
           "tileGranularity is below 16 x 16");
    EXPECT(!has->tileShadingApron || limit->maxApronSize >= 1, "maxApronSize is zero");
    const VkExtent2D rate = limit->maxTileShadingRate;
    EXPECT(!has->tileShadingDispatchTile ||
               (rate.width >= 8 && rate.height >= 8 && is_power_of_two(rate.width) &&
                is_power_of_two(rate.height)),
           "maxTileShadingRate is %u x %u", rate.width, rate.height);
}

static void granularity(struct kit *kit, const void *params)
{
    const struct pass *pass = varied_pass(kit, params);
    const VkExtent2D unit = kit->properties.tile_shading.tileGranularity;
    const VkTilePropertiesQCOM *grid = &pass->grids[0];
    EXPECT_EQUAL(grid->tileSize.width % unit.width, 0);
    EXPECT_EQUAL(grid->tileSize.height % unit.height, 0);
    EXPECT(grid->tileSize.depth >= 1, "a tile spans no layer");
    EXPECT_EQUAL(grid->apronSize.width, pass->params.shape.apron.width);
    EXPECT_EQUAL(grid->apronSize.height, pass->params.shape.apron.height);
}

static void expect_same_grid(const VkTilePropertiesQCOM *a, const VkTilePropertiesQCOM *b)
{
    EXPECT_EQUAL(a->tileSize.width, b->tileSize.width);
    EXPECT_EQUAL(a->tileSize.height, b->tileSize.height);
    EXPECT_EQUAL(a->tileSize.depth, b->tileSize.depth);
    EXPECT_EQUAL(a->apronSize.width, b->apronSize.width);
    EXPECT_EQUAL(a->apronSize.height, b->apronSize.height);
    EXPECT_EQUAL(a->origin.x, b->origin.x);
    EXPECT_EQUAL(a->origin.y, b->origin.y);
}

static void queries_agree(struct kit *kit, const void *params)
{
    const struct pass *pass = varied_pass(kit, params);
    const VkTilePropertiesQCOM dynamic = kit_tile_properties(kit, &pass->rendering);
    expect_same_grid(&dynamic, &pass->grids[0]);
}

static void grid_ignores_the_area(struct kit *kit, const void *params)
{
    const struct pass *pass = varied_pass(kit, params);
    struct kit_rendering whole = pass->rendering;
    whole.area = (VkRect2D){0};
    const VkTilePropertiesQCOM of_whole = kit_tile_properties(kit, &whole);
    expect_same_grid(&pass->grids[0], &of_whole);
    EXPECT_EQUAL(of_whole.origin.x, 0);
    EXPECT_EQUAL(of_whole.origin.y, 0);
    EXPECT_EQUAL(of_whole.tileSize.depth, pass->params.layers);
}

/* VkRenderingInfo names one size while another is bound. The bound one decides. */
static void bound_memory_decides(struct kit *kit, const void *params)
{
    REQUIRE_FEATURE(kit, tile_heap.tileMemoryHeap);
    const VkDeviceSize heap_B = kit_tile_heap_size_B(kit);
    const bool bind = varied_option(params);
    struct pass *pass =
        pass_create(kit, &(struct pass_params){.shape.format = VK_FORMAT_R32G32B32A32_SFLOAT,
                                               .extent = {400, 300},
                                               .reserved_B = bind ? heap_B : 0});
    pass->rendering.reserved_B = bind ? 0 : heap_B;
    const struct visits visits = visits_create(pass);
    VkCommandBuffer cmd = pass_start(pass);
    visits_cmd_block(&visits, cmd, BY_DISPATCH, 0, 1);
    pass_finish(pass, cmd);
    const struct tiles tiles = pass_tiles(pass, 0);
    expect_visits(&visits, &tiles, 1, 1);
}

enum merging {
    BY_REGION,
    ONE_GLOBAL_DEPENDENCY,
    ONE_DISALLOWS,
    ALL_DISALLOWED,
    MERGING_COUNT
};

enum {
    SUBPASS_COUNT = 4
};

static const struct {
    const char *name;
    struct pass_shape shape;
    uint32_t groups[SUBPASS_COUNT]; /* tilepipe's choice */
} mergings[MERGING_COUNT] = {
    {"by_region", {.subpasses = SUBPASS_COUNT}, {0, 0, 0, 0}},
    {"one_global", {.subpasses = SUBPASS_COUNT, .after_global = 0x4}, {0, 0, 1, 1}},
    {"one_disallows", {.subpasses = SUBPASS_COUNT, .unmergeable = 0x2}, {0, 1, 1, 1}},
    {"all_disallowed", {.subpasses = SUBPASS_COUNT, .never_merge = true}, {0, 1, 2, 3}},
};

static void two_calls(struct kit *kit, const void *params)
{
    const struct pass *pass = varied_pass(kit, params);
    uint32_t available = 0;
    EXPECT_EQUAL(
        kit->vkGetFramebufferTilePropertiesQCOM(kit->device, pass->framebuffer, &available, NULL),
        VK_SUCCESS);
    EXPECT(available >= 1 && available <= SUBPASS_COUNT, "%u entries are available", available);

    for (uint32_t room = 0; room <= available + 1; room++) {
        VkTilePropertiesQCOM grids[SUBPASS_COUNT + 2];
        for (size_t i = 0; i < KIT_COUNT(grids); i++)
            grids[i] = (VkTilePropertiesQCOM){.sType = VK_STRUCTURE_TYPE_TILE_PROPERTIES_QCOM};
        uint32_t count = room;
        const VkResult result =
            kit->vkGetFramebufferTilePropertiesQCOM(kit->device, pass->framebuffer, &count, grids);
        EXPECT_EQUAL(result, room < available ? VK_INCOMPLETE : VK_SUCCESS);
        EXPECT_EQUAL(count, room < available ? room : available);
        for (uint32_t i = 0; i < count; i++) {
            EXPECT_EQUAL(grids[i].sType, VK_STRUCTURE_TYPE_TILE_PROPERTIES_QCOM);
            expect_same_grid(&grids[i], &pass->grids[i]);
        }
        EXPECT(grids[count].tileSize.width == 0, "an entry past the count was written");
    }
}

static void merge_feedback(struct kit *kit, const void *params)
{
    REQUIRE_COMPANION(merge.subpassMergeFeedback);
    const struct pass *pass = varied_pass(kit, params);
    const struct pass_shape *shape = &pass->params.shape;
    EXPECT_EQUAL(pass->feedback.postMergeSubpassCount, pass->grid_count);
    uint32_t group = 0;
    for (uint32_t i = 0; i < shape->subpasses; i++) {
        const VkRenderPassSubpassFeedbackInfoEXT *feedback = &pass->subpass_feedback[i];
        group += i > 0 && feedback->subpassMergeStatus != VK_SUBPASS_MERGE_STATUS_MERGED_EXT;
        EXPECT_EQUAL(feedback->postMergeIndex, group);
        EXPECT(memchr(feedback->description, 0, sizeof(feedback->description)),
               "the description of subpass %u has no end", i);
        if (shape->never_merge || (shape->unmergeable >> i & 1))
            EXPECT_EQUAL(feedback->subpassMergeStatus, VK_SUBPASS_MERGE_STATUS_DISALLOWED_EXT);
    }
    EXPECT_EQUAL(pass->grid_count, group + 1);
}

static void merged_groups(struct kit *kit, const void *params)
{
    const struct pass *pass = varied_pass(kit, params);
    const uint32_t *groups = mergings[varied_option(params)].groups;
    EXPECT_EQUAL(pass->grid_count, groups[SUBPASS_COUNT - 1] + 1);
    for (uint32_t i = 0; i < SUBPASS_COUNT; i++)
        EXPECT_EQUAL(pass->subpass_feedback[i].postMergeIndex, groups[i]);
}

/* Subpasses 0 and 3 have no apron bit, and 3 is in a group of its own. */
static struct pass *pass_with_some_aprons(struct kit *kit)
{
    REQUIRE_COMPANION(merge.subpassMergeFeedback);
    const struct pass_shape shape = {
        .object = true, .subpasses = 4, .apron = {1, 1}, .apronless = 0x9, .unmergeable = 0x8};
    return pass_create(kit, &(struct pass_params){.shape = shape});
}

static void apron_needs_the_bit(struct kit *kit, const void *params)
{
    struct pass *pass = pass_with_some_aprons(kit);
    const struct visits visits = visits_create(pass);
    VkCommandBuffer cmd = pass_start(pass);
    for (uint32_t i = 0; i < 4; i++) {
        if (i > 0)
            vkCmdNextSubpass(cmd, VK_SUBPASS_CONTENTS_INLINE);
        visits_cmd_block(&visits, cmd, varied_option(params), i, i);
    }
    pass_finish(pass, cmd);

    for (uint32_t i = 0; i < 4; i++) {
        struct tiles tiles = pass_tiles(pass, pass->subpass_feedback[i].postMergeIndex);
        if (pass->params.shape.apronless >> i & 1)
            tiles.apron = (VkExtent2D){0};
        expect_visits(&visits, &tiles, i, 1);
    }
}

static void group_reports_the_apron(struct kit *kit, const void *params)
{
    (void)params;
    const struct pass *pass = pass_with_some_aprons(kit);
    EXPECT_EQUAL(pass->grid_count, 2);
    EXPECT_EQUAL(pass->grids[0].apronSize.width, 1);
    EXPECT_EQUAL(pass->grids[0].apronSize.height, 1);
    EXPECT_EQUAL(pass->grids[1].apronSize.width, 0);
    EXPECT_EQUAL(pass->grids[1].apronSize.height, 0);
}

void add_tile_cases(struct suite *suite)
{
    ADD_CASE(suite, limits, "spec.limits.tile_shading");
    static const VkFormat sizes[] = {VK_FORMAT_R8_UNORM, VK_FORMAT_R32G32B32A32_SFLOAT};
    for (size_t i = 0; i < KIT_COUNT(sizes); i++) {
        const char *name = format_find(sizes[i], VK_IMAGE_ASPECT_COLOR_BIT)->name;
        const struct varied *params =
            SCENE(.pass.shape = {.format = sizes[i], .depth_format = VK_FORMAT_D16_UNORM});
        add_varied(suite, granularity, params,
                   VARIATIONS(BOTH, BOTH | MSAA4 | LAYERED, BOTH | UNEVEN_APRON | RESERVED),
                   "spec.T2.granularity.%s", name);
        add_varied(suite, queries_agree, params,
                   VARIATIONS(OBJECT, OBJECT | MSAA4, OBJECT | MULTIVIEW | WIDE_APRON,
                              OBJECT | LAYERED | RESERVED),
                   "choice.T1.queries_agree.%s", name);
    }
    add_varied(suite, grid_ignores_the_area, OPTION(0),
               VARIATIONS(RAGGED, CORNER, CORNER | LAYERED, BOTH | CORNER | MULTIVIEW),
               "choice.T3.grid");
    add_varied(suite, bound_memory_decides, OPTION(true), VARIATIONS(DYNAMIC),
               "spec.H6.bound_but_not_named");
    add_varied(suite, bound_memory_decides, OPTION(false), VARIATIONS(DYNAMIC),
               "spec.T2.named_but_not_bound");

    for (enum merging i = 0; i < MERGING_COUNT; i++) {
        const struct varied params = {.scene.pass.shape = mergings[i].shape, .option = i};
        const char *name = mergings[i].name;
        add_varied(suite, two_calls, &params, VARIATIONS(OBJECT), "spec.T4.two_calls.%s", name);
        add_varied(suite, merge_feedback, &params, VARIATIONS(OBJECT), "spec.merge_feedback.%s",
                   name);
        add_varied(suite, merged_groups, &params, VARIATIONS(OBJECT), "choice.T4.groups.%s", name);
    }
    add_varied(suite, apron_needs_the_bit, OPTION(BY_DISPATCH), VARIATIONS(OBJECT),
               "spec.R4.apron_needs_the_bit");
    ADD_CASE(suite, group_reports_the_apron, "choice.R4.group_reports_the_apron");
}
