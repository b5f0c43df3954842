/* The profiles' table, the settings, and that results do not depend on them. */
#include "../support/visits.h"
#include "cases.h"

#include <string.h>

#include "soup.frag.h"
#include "soup.vert.h"

enum {
    MIB = 1 << 20,
    QUALCOMM_VENDOR_ID = 0x5143
};

static const struct profile {
    const char *name;
    VkDeviceSize on_chip_B;
    VkExtent2D alignment, largest;
    bool has_everything;
} profiles[] = {
    {"generic", 12 * MIB, {96, 96}, {192, 192}, true},
    {"adreno740", 3 * MIB, {96, 32}, {2016, 2016}, false},
    {"adreno830", 12 * MIB, {96, 32}, {16416, 16384}, false},
    {"adreno840", 18 * MIB, {96, 32}, {16416, 16384}, false},
};

static void profile_table(struct kit *shared, const void *params)
{
    (void)shared;
    const struct profile *profile = params;
    const struct kit *kit = device_with((struct settings){.profile = profile->name});
    const VkPhysicalDeviceTileShadingFeaturesQCOM *has = &kit->features.tile_shading;
    EXPECT(has->tileShading && has->tileShadingFragmentStage && has->tileShadingColorAttachments &&
               has->tileShadingDepthAttachments && has->tileShadingStencilAttachments &&
               has->tileShadingInputAttachments && has->tileShadingSampledAttachments &&
               has->tileShadingPerTileDraw && has->tileShadingPerTileDispatch &&
               has->tileShadingDispatchTile && has->tileShadingAtomicOps,
           "a feature that every profile has is missing");
    EXPECT_EQUAL(has->tileShadingApron, profile->has_everything);
    EXPECT_EQUAL(has->tileShadingAnisotropicApron, profile->has_everything);
    EXPECT_EQUAL(has->tileShadingImageProcessing, profile->has_everything);
    EXPECT_EQUAL(kit_has_extension(kit, VK_QCOM_IMAGE_PROCESSING_EXTENSION_NAME),
                 profile->has_everything);

    const struct kit_properties *properties = &kit->properties;
    EXPECT_EQUAL(properties->tile_shading.maxApronSize, 8);
    EXPECT_EQUAL(properties->tile_shading.tileGranularity.width, 16);
    EXPECT_EQUAL(properties->tile_shading.tileGranularity.height, 16);
    EXPECT_EQUAL(properties->tile_shading.maxTileShadingRate.width, 8);
    EXPECT_EQUAL(properties->tile_shading.maxTileShadingRate.height, 8);
    EXPECT_EQUAL(properties->tile_shading.preferNonCoherent, true);
    EXPECT_EQUAL(properties->subgroup.subgroupSize, 64);
    EXPECT_EQUAL(properties->tile_heap.queueSubmitBoundary, false);
    EXPECT_EQUAL(properties->tile_heap.tileBufferTransfers, true);
    EXPECT_EQUAL(kit_tile_heap_size_B(kit), profile->on_chip_B - MIB / 4);
    EXPECT(properties->core.vendorID != QUALCOMM_VENDOR_ID, "the device claims to be Qualcomm's");
}

static void expect_budget_is_kept(const struct profile *profile, const struct pass *pass,
                                  uint32_t texel_B)
{
    const struct pass_params *params = &pass->params;
    const VkExtent2D unit = profile->alignment, apron = params->shape.apron;
    const uint64_t pixel_B = 2ull * texel_B * params->shape.samples * params->layers;
    const VkDeviceSize heap_B = kit_tile_heap_size_B(pass->kit);
    uint64_t last_area = UINT64_MAX;
    for (uint32_t i = 0; i <= 32; i++) {
        struct kit_rendering rendering = pass->rendering;
        rendering.reserved_B = heap_B * i / 32;
        const VkExtent3D tile = kit_tile_properties(pass->kit, &rendering).tileSize;
        EXPECT(tile.width % unit.width == 0 && tile.height % unit.height == 0 &&
                   tile.width <= profile->largest.width && tile.height <= profile->largest.height &&
                   tile.width < params->extent.width + unit.width &&
                   tile.height < params->extent.height + unit.height,
               "a tile of %u x %u is misaligned or too large", tile.width, tile.height);

        const uint64_t area = (uint64_t)tile.width * tile.height,
                       left_B = profile->on_chip_B - rendering.reserved_B;
        const uint64_t used_B =
            pixel_B * (tile.width + 2 * apron.width) * (tile.height + 2 * apron.height);
        EXPECT(used_B <= left_B || area == (uint64_t)unit.width * unit.height,
               "a tile of %u x %u exceeds the budget", tile.width, tile.height);
        EXPECT(area <= last_area, "reserving more made the tile larger: %u x %u", tile.width,
               tile.height);
        const bool at_a_limit =
            tile.width == profile->largest.width || tile.width >= params->extent.width;
        EXPECT(at_a_limit || used_B * 8 > left_B, "a tile of %u x %u wastes the budget", tile.width,
               tile.height);
        last_area = area;
    }
}

static void profile_budget(struct kit *shared, const void *params)
{
    (void)shared;
    const struct profile *profile = params;
    struct kit *kit = device_with((struct settings){.profile = profile->name});
    const uint32_t apron = profile->has_everything ? 8 : 0;
    const struct pass_params passes[] = {
        {.shape.format = VK_FORMAT_R8_UNORM, .extent = {4000, 2100}},
        {.shape.format = VK_FORMAT_R8G8B8A8_UNORM, .extent = {100, 50}},
        {.shape = {.format = VK_FORMAT_R16G16_UNORM, .apron = {apron, apron}},
         .extent = {1920, 1080}},
        {.shape = {.format = VK_FORMAT_R8G8B8A8_UNORM, .samples = 4},
         .layers = 2,
         .extent = {800, 600}},
        {.shape.format = VK_FORMAT_R32G32B32A32_SFLOAT, .layers = 3, .extent = {800, 600}},
    };
    for (size_t i = 0; i < KIT_COUNT(passes); i++)
        expect_budget_is_kept(profile, pass_create(kit, &passes[i]),
                              kit_texel_size_B(passes[i].shape.format, VK_IMAGE_ASPECT_COLOR_BIT));
}

enum {
    ORDERED_TILES = 5 * 4
};

/* The raster indices of the tiles, in the order in which they ran. */
static void record_order(const char *setting, uint32_t order[ORDERED_TILES])
{
    struct kit *kit = device_with((struct settings){.tile_size = " 48X32 ", .tile_order = setting});
    struct pass *pass = pass_create(kit, &(struct pass_params){.extent = {200, 100}});
    const struct tiles tiles = pass_tiles(pass, 0);
    EXPECT_EQUAL(tiles.size.width, 48);
    EXPECT_EQUAL(tiles.size.height, 32);
    const struct visits visits = visits_create(pass);
    VkCommandBuffer cmd = pass_start(pass);
    visits_cmd_block(&visits, cmd, BY_DISPATCH, 0, 1);
    pass_finish(pass, cmd);
    expect_visits(&visits, &tiles, 1, 1);
    for (uint32_t i = 0; i < ORDERED_TILES; i++) {
        const VkOffset2D offset = visits.log->visits[i].offset;
        order[i] = (uint32_t)offset.y / 32 * tiles.columns + (uint32_t)offset.x / 48;
    }
}

static void size_and_order(struct kit *shared, const void *params)
{
    (void)shared;
    (void)params;
    uint32_t raster[ORDERED_TILES], reverse[ORDERED_TILES], random[3][ORDERED_TILES];
    record_order(NULL, raster);
    record_order("Reverse", reverse);
    for (uint32_t i = 0; i < ORDERED_TILES; i++) {
        EXPECT_EQUAL(raster[i], i);
        EXPECT_EQUAL(reverse[i], ORDERED_TILES - 1 - i);
    }
    record_order("random:1", random[0]);
    record_order("random:1", random[1]);
    record_order("random:2", random[2]);
    EXPECT(memcmp(random[0], random[1], sizeof(raster)) == 0, "one seed gives two orders");
    EXPECT(memcmp(random[0], random[2], sizeof(raster)) != 0, "two seeds give one order");
}

/* Interpolated, differentiated and blended in floats, so that the last bit of each step shows. */
static struct pass *draw_soup(struct settings settings, const struct varied *varied)
{
    struct kit *kit = device_with(settings);
    struct pass_params params = varied->scene.pass;
    params.shape.format = VK_FORMAT_R32G32B32A32_SFLOAT;
    params.shape.depth_format = VK_FORMAT_D32_SFLOAT;
    params.extent = (VkExtent2D){230, 210};
    struct pass *pass = pass_create(kit, &params);
    pass->rendering.depth.clear.depthStencil.depth = 1;
    const struct draw_state state = {.writes = 1 << COLOR_A | 1 << DEPTH, .add = true};
    const struct constants constants = pass_constants(pass, 11);

    VkCommandBuffer cmd = pass_start(pass);
    cmd_use(cmd, pass_pipeline(pass, &soup_vert, &soup_frag, state, NO_BINDINGS), &constants);
    if (varied->option)
        kit_cmd_begin_per_tile(kit, cmd);
    vkCmdDraw(cmd, 3 * 400, 1, 0, 0);
    if (varied->option)
        kit_cmd_end_per_tile(kit, cmd);
    pass_finish(pass, cmd);
    return pass;
}

static void same_bits_everywhere(struct kit *kit, const void *params)
{
    static const struct settings others[] = {
        {.tile_size = "16x16", .tile_order = "random:3", .threads = "3"},
        {.tile_size = "80x48", .tile_order = "reverse", .threads = "2"},
    };
    const struct pass *pass =
        draw_soup((struct settings){.tile_size = "256x256", .threads = "1"}, params);
    const struct picture first = picture_copy(kit, &pass->targets[COLOR_A].after);
    size_t covered = 0;
    FOR_EACH_PIXEL (x, y, pass->area)
        covered += *picture_at(&first, x, y, 0) != clear_codes[0];
    EXPECT(covered > first.width * first.height / 2, "only %zu pixels were drawn", covered);

    for (size_t i = 0; i < KIT_COUNT(others); i++) {
        pass = draw_soup(others[i], params);
        expect_picture(kit, others[i].tile_size, &pass->targets[COLOR_A].after, &first, 0);
    }
}

void add_setting_cases(struct suite *suite)
{
    for (size_t i = 0; i < KIT_COUNT(profiles); i++) {
        ADD_CASE_WITH(suite, profile_table, &profiles[i], "choice.profile.table.%s",
                      profiles[i].name);
        ADD_CASE_WITH(suite, profile_budget, &profiles[i], "choice.profile.T2.H6.budget.%s",
                      profiles[i].name);
    }
    ADD_CASE(suite, size_and_order, "choice.settings.size_and_order");
    add_varied(suite, same_bits_everywhere, SCENE(.pass.shape.plain = true),
               VARIATIONS(CLEARED | RAGGED), "choice.D1.plain");
    add_varied(suite, same_bits_everywhere, OPTION(false), VARIATIONS(OBJECT | CLEARED | MSAA4),
               "choice.D1.outside_block");
    add_varied(suite, same_bits_everywhere, OPTION(true), VARIATIONS(CLEARED | UNEVEN_APRON),
               "choice.D1.in_block");
}
