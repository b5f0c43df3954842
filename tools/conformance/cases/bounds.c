/* What tilepipe does at the limits of a tile, and with contents that are undefined. */
#include "cases.h"

#include <string.h>

#include "paint.frag.h"
#include "trespass.comp.h"

/* As in shaders/trespass.comp. */
enum trespass {
    LOOK,
    STORE,
    ATOMIC,
    LOOK_BY_FETCH
};

enum {
    FAR_PLACES = 4
};

static const VkExtent2D margin = {10, 9};

static size_t loads_per_tile(const struct tiles *tiles)
{
    return (size_t)(tiles->size.width + 2 * margin.width) *
               (tiles->size.height + 2 * margin.height) +
           FAR_PLACES;
}

/* Returns where the loads will be. */
static const uint32_t *cmd_trespass(const struct pass *pass, VkCommandBuffer cmd, enum trespass how)
{
    struct kit *kit = pass->kit;
    const struct tiles tiles = pass_tiles(pass, 0);
    const struct kit_buffer *loads =
        kit_buffer_with(kit, NULL, tiles.count * loads_per_tile(&tiles) * sizeof(uint32_t));
    const struct target *target = &pass->targets[COLOR_A];
    const struct kit_pipeline *pipeline =
        how == LOOK_BY_FETCH
            ? device_compute(
                  kit, &trespass_comp_fetch,
                  BINDINGS(KIT_TEXTURE(target, kit_sampler(kit, &(struct kit_sampler_params){0})),
                           KIT_STORAGE_BUFFER(loads)))
            : device_compute(kit, &trespass_comp_storage,
                             BINDINGS(KIT_STORAGE_IMAGE(target), KIT_STORAGE_BUFFER(loads)));
    struct constants constants = pass_constants(pass, 0);
    constants.shape = tiles.bounds;
    constants.reach = margin;
    constants.mode = how == LOOK_BY_FETCH ? LOOK : how;

    kit_cmd_begin_per_tile(kit, cmd);
    pass_cmd_barrier(pass, cmd, true);
    cmd_use(cmd, pipeline, &constants);
    vkCmdDispatch(cmd, 1, 1, 1);
    kit_cmd_end_per_tile(kit, cmd);
    return loads->data;
}

/* No code is above 255, and one value for all places cannot be a neighbour's noise. */
static void expect_loads(const struct pass *pass, const uint32_t *loads,
                         const struct picture *contents)
{
    const struct tiles tiles = pass_tiles(pass, 0);
    const uint32_t conspicuous = loads[0];
    EXPECT(conspicuous != 0, "a load outside the tile gives zero");
    for (uint32_t i = 0; i < tiles.count; i++) {
        const struct rect tile = tiles_at(&tiles, i), visited = rect_grow(tile, margin);
        const struct rect readable = rect_intersect(rect_grow(tile, tiles.apron), pass->area);
        FOR_EACH_PIXEL (x, y, visited) {
            const uint32_t load = *loads++;
            const uint32_t expected = rect_contains(readable, x, y)
                                          ? (uint32_t)*picture_at(contents, x, y, 0)
                                          : conspicuous;
            EXPECT(load == expected, "the tile at (%d, %d) loads 0x%x from (%d, %d), not 0x%x",
                   tile.left, tile.top, load, x, y, expected);
        }
        for (int far = 0; far < FAR_PLACES; far++) {
            const uint32_t far_load = *loads++;
            EXPECT_EQUAL(far_load, conspicuous);
        }
    }
}

static void out_of_bounds(struct kit *kit, const void *params)
{
    const enum trespass how = varied_option(params);
    struct pass *pass = varied_pass(kit, params);
    VkCommandBuffer cmd = pass_start(pass);
    const uint32_t *loads = cmd_trespass(pass, cmd, how);
    if (how == STORE || how == ATOMIC)
        loads = cmd_trespass(pass, cmd, LOOK);
    pass_finish(pass, cmd);

    expect_loads(pass, loads, &pass->targets[COLOR_A].before);
    for (enum slot slot = COLOR_A; slot <= COLOR_B; slot++)
        pass_expect(pass, slot, &pass->targets[slot].before);
}

static void dont_care_is_conspicuous(struct kit *kit, const void *data)
{
    struct pass_params params = *varied_params(data);
    struct pass *passes[2];
    for (uint32_t i = 0; i < 2; i++) {
        params.seed = 100 * i;
        passes[i] = pass_create(kit, &params);
        pass_finish(passes[i], pass_start(passes[i]));
    }

    const struct rect area = passes[0]->area;
    for (enum slot slot = COLOR_A; slot <= STENCIL; slot++) {
        if (slot == COLOR_B)
            continue;
        const struct picture *first = &passes[0]->targets[slot].after;
        struct picture expected = picture_copy(kit, &passes[1]->targets[slot].before);
        bool all_zero = true;
        FOR_EACH_PIXEL (x, y, area) {
            memcpy(picture_at(&expected, x, y, 0), picture_at(first, x, y, 0), sizeof(float[4]));
            all_zero &= *picture_at(first, x, y, 0) == 0;
        }
        EXPECT(!all_zero, "%s starts as zeros", passes[0]->targets[slot].name);
        pass_expect(passes[1], slot, &expected);
    }
}

/* Each fragment counts itself in a buffer and an image, and takes its seed from an atomic. */
static void apron_fragments_leave_no_trace(struct kit *kit, const void *params)
{
    enum {
        SEED = 77
    };
    struct pass *pass = varied_pass(kit, params);
    const bool per_tile = varied_option(params);
    const VkExtent2D extent = pass->params.extent;
    const struct kit_buffer *counts =
        kit_buffer_with(kit, NULL, (1 + (size_t)extent.width * extent.height) * sizeof(uint32_t));
    const struct kit_image *image = kit_image(
        kit, &(struct kit_image_params){VK_FORMAT_R32_UINT, extent.width, extent.height,
                                        .usage = VK_IMAGE_USAGE_STORAGE_BIT, .data = counts->data});
    uint32_t *words = counts->data;
    words[0] = SEED;
    VkQueryPool query = kit_query_pool(kit, VK_QUERY_TYPE_OCCLUSION, 1, 0);
    const struct constants constants = pass_constants(pass, 0);

    VkCommandBuffer cmd = pass_prepare(pass);
    vkCmdResetQueryPool(cmd, query, 0, 1);
    pass_cmd_begin(pass, cmd, 0);
    cmd_use(cmd,
            pass_pipeline(pass, NULL, &paint_frag_counted,
                          (struct draw_state){.writes = 1 << COLOR_A},
                          BINDINGS(KIT_STORAGE_BUFFER(counts), KIT_STORAGE_IMAGE(image))),
            &constants);
    vkCmdBeginQuery(cmd, query, 0, VK_QUERY_CONTROL_PRECISE_BIT);
    if (per_tile)
        kit_cmd_begin_per_tile(kit, cmd);
    vkCmdDraw(cmd, 6, 1, 0, 0);
    if (per_tile)
        kit_cmd_end_per_tile(kit, cmd);
    vkCmdEndQuery(cmd, query, 0);
    const uint32_t *loads = cmd_trespass(pass, cmd, LOOK);
    pass_finish(pass, cmd);

    struct picture painted = picture_create(kit, pass->targets[COLOR_A].before);
    picture_paint(&painted, SEED);
    expect_loads(pass, loads, &painted);
    const uint32_t *in_image = kit_read_image(kit, image);
    FOR_EACH_PIXEL (x, y, constants.shape) {
        const size_t i = (size_t)y * extent.width + x;
        const uint32_t times = rect_contains(pass->area, x, y);
        EXPECT(words[1 + i] == times && in_image[i] == times,
               "(%d, %d) counted itself %u times in the buffer and %u in the image, not %u", x, y,
               words[1 + i], in_image[i], times);
    }
    uint32_t samples;
    KIT_CHECK(vkGetQueryPoolResults(kit->device, query, 0, 1, sizeof(samples), &samples,
                                    sizeof(samples), VK_QUERY_RESULT_WAIT_BIT));
    EXPECT_EQUAL(samples, pass->rendering.area.extent.width * pass->rendering.area.extent.height);
}

void add_bounds_cases(struct suite *suite)
{
    static const char *const names[] = {"load", "store", "atomic", "fetch"};
    struct varied words = {.scene.pass.shape.format = VK_FORMAT_R32_UINT};
    for (words.option = 0; words.option < KIT_COUNT(names); words.option++) {
        add_varied(suite, out_of_bounds, &words,
                   VARIATIONS(BOTH, RAGGED, CORNER, RAGGED | UNEVEN_APRON, OBJECT | WIDE_APRON),
                   "choice.A5.%s", names[words.option]);
    }
    for (words.option = 0; words.option <= 1; words.option++) {
        add_varied(suite, apron_fragments_leave_no_trace, &words,
                   VARIATIONS(BOTH | APRON, WIDE_APRON | RAGGED, UNEVEN_APRON | CORNER),
                   "choice.R3.no_side_effects.%s", words.option ? "in_block" : "outside_block");
    }
    for (uint32_t plain = 0; plain <= 1; plain++) {
        add_varied(
            suite, dont_care_is_conspicuous,
            SCENE(.pass = {.shape = {.plain = plain, .depth_format = VK_FORMAT_D24_UNORM_S8_UINT},
                           .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE}),
            VARIATIONS(BOTH, RAGGED), "choice.T5.dont_care_is_conspicuous.%s",
            plain ? "plain" : "tile_shading");
    }
}
