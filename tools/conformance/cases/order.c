/* A tile runs all its commands before the next starts, so one buffer can feed every tile. */
#include "../support/visits.h"
#include "cases.h"

#include <stddef.h>

#include "add.frag.h"
#include "feed.comp.h"
#include "rect.vert.h"

/* shaders/feed.glsl */
struct feed {
    struct rect rect;
    uint32_t amount;
    VkDrawIndirectCommand draw;
    VkDrawIndexedIndirectCommand indexed_draw;
    VkDispatchIndirectCommand dispatch;
};

enum consumer {
    FRAGMENTS_IN_LATER_BLOCK,
    FRAGMENTS_OUTSIDE_BLOCK,
    FRAGMENTS_IN_LATER_SUBPASS,
    VERTICES,
    DRAW_INDIRECT,
    DRAW_INDEXED_INDIRECT,
    DRAW_INDIRECT_COUNT,
    DRAW_INDIRECT_OUTSIDE_BLOCK,
    CONSUMER_COUNT
};

static const char *const consumer_names[CONSUMER_COUNT] = {
    "P3.slot_for_later_block",   "P3.slot_for_later_draw",
    "P3.slot_for_later_subpass", "P2.vertices_see_the_tile",
    "P4.draw_indirect",          "P4.draw_indexed_indirect",
    "P4.draw_indirect_count",    "P2.indirect_before_the_first_tile",
};

enum {
    SEED = 3,
    FIRST_INSTANCES = 5 /* more than any tile asks for */
};

static uint32_t amount_of(struct rect tile)
{
    return (pattern(tile.left, tile.top, 0, 0, SEED) & 255) % 3 + 1;
}

static const struct kit_buffer *cmd_feed(const struct pass *pass, VkCommandBuffer cmd)
{
    const struct feed first = {.draw = {6, FIRST_INSTANCES, 0, 0}};
    const struct kit_buffer *feed = kit_buffer_with(pass->kit, &first, sizeof(first));
    const struct constants constants = pass_constants(pass, SEED);
    kit_cmd_begin_per_tile(pass->kit, cmd);
    cmd_use(cmd, device_compute(pass->kit, &feed_comp, BINDINGS(KIT_STORAGE_BUFFER(feed))),
            &constants);
    vkCmdDispatch(cmd, 1, 1, 1);
    pass_cmd_barrier(pass, cmd, true);
    kit_cmd_end_per_tile(pass->kit, cmd);
    return feed;
}

static void cmd_draw(struct kit *kit, VkCommandBuffer cmd, enum consumer consumer, VkBuffer feed)
{
    static const uint16_t indices[] = {5, 4, 3, 2, 1, 0};
    static const VkDrawIndirectCommand draws[4] = {
        {6, 1, 0, 0}, {6, 1, 0, 0}, {6, 1, 0, 0}, {6, 1, 0, 0}};
    switch (consumer) {
    case DRAW_INDIRECT:
    case DRAW_INDIRECT_OUTSIDE_BLOCK:
        vkCmdDrawIndirect(cmd, feed, offsetof(struct feed, draw), 1, 0);
        break;
    case DRAW_INDEXED_INDIRECT:
        vkCmdBindIndexBuffer(cmd, kit_buffer_with(kit, indices, sizeof(indices))->handle, 0,
                             VK_INDEX_TYPE_UINT16);
        vkCmdDrawIndexedIndirect(cmd, feed, offsetof(struct feed, indexed_draw), 1, 0);
        break;
    case DRAW_INDIRECT_COUNT:
        REQUIRE_FEATURE(kit, v12.drawIndirectCount);
        vkCmdDrawIndirectCount(cmd, kit_buffer_with(kit, draws, sizeof(draws))->handle, 0, feed,
                               offsetof(struct feed, amount), KIT_COUNT(draws), sizeof(draws[0]));
        break;
    default:
        vkCmdDraw(cmd, 6, 1, 0, 0);
    }
}

static void expect_fed_picture(const struct pass *pass, enum consumer consumer)
{
    struct picture expected = picture_copy(pass->kit, &pass->targets[COLOR_A].before);
    const struct tiles tiles = pass_tiles(pass, 0);
    for (uint32_t i = 0; i < tiles.count; i++) {
        const struct rect tile = tiles_at(&tiles, i), own = rect_intersect(tile, pass->area);
        const int32_t amount = (int32_t)amount_of(tile);
        FOR_EACH_PIXEL (x, y, own) {
            const int32_t added = consumer == VERTICES
                                      ? x >= tile.left + amount && y >= tile.top + amount
                                  : consumer == DRAW_INDIRECT_OUTSIDE_BLOCK ? FIRST_INSTANCES
                                                                            : amount;
            for (uint32_t c = 0; c < 4; c++)
                picture_at(&expected, x, y, 0)[c] = clear_codes[c] + (float)added;
        }
    }
    pass_expect(pass, COLOR_A, &expected);
}

static void fed_draw(struct kit *kit, const void *params)
{
    const enum consumer consumer = varied_option(params);
    struct pass *pass = varied_pass(kit, params);
    VkCommandBuffer cmd = pass_start(pass);
    const struct kit_buffer *feed = cmd_feed(pass, cmd);
    const uint32_t subpass = pass->params.shape.subpasses - 1;
    if (subpass)
        vkCmdNextSubpass(cmd, VK_SUBPASS_CONTENTS_INLINE);

    const bool in_block =
        consumer != FRAGMENTS_OUTSIDE_BLOCK && consumer != DRAW_INDIRECT_OUTSIDE_BLOCK;
    const struct constants constants = pass_constants(pass, 1);
    cmd_use(cmd,
            pass_pipeline(pass, consumer == VERTICES ? &rect_vert_fed : NULL,
                          consumer < VERTICES ? &add_frag_fed : &add_frag_seed,
                          (struct draw_state){subpass, 1 << COLOR_A, .add = true},
                          BINDINGS(KIT_STORAGE_BUFFER(feed))),
            &constants);
    if (in_block)
        kit_cmd_begin_per_tile(kit, cmd);
    cmd_draw(kit, cmd, consumer, feed->handle);
    if (in_block)
        kit_cmd_end_per_tile(kit, cmd);
    pass_finish(pass, cmd);
    expect_fed_picture(pass, consumer);
}

static void fed_dispatch(struct kit *kit, const void *params)
{
    struct pass *pass = varied_pass(kit, params);
    const struct visits visits = visits_create(pass);
    VkCommandBuffer cmd = pass_start(pass);
    const struct kit_buffer *feed = cmd_feed(pass, cmd);
    visits_cmd_use(&visits, cmd, BY_DISPATCH, 0, 1);
    kit_cmd_begin_per_tile(kit, cmd);
    vkCmdDispatchIndirect(cmd, feed->handle, offsetof(struct feed, dispatch));
    kit_cmd_end_per_tile(kit, cmd);
    pass_finish(pass, cmd);

    const struct tiles tiles = pass_tiles(pass, 0);
    for (uint32_t i = 0; i < tiles.count; i++)
        EXPECT_EQUAL(visits_of_tile(&visits, &tiles, i, 1), amount_of(tiles_at(&tiles, i)));
}

static void tiles_do_not_interleave(struct kit *kit, const void *params)
{
    struct pass *pass = varied_pass(kit, params);
    const struct visits visits = visits_create(pass);
    VkCommandBuffer cmd = pass_start(pass);
    for (enum visitor visitor = 0; visitor < VISITOR_COUNT; visitor++) {
        visits_cmd_block(&visits, cmd, visitor, 0, visitor);
        kit_cmd_begin_per_tile(kit, cmd);
        pass_cmd_barrier(pass, cmd, true);
        kit_cmd_end_per_tile(kit, cmd);
    }
    pass_finish(pass, cmd);

    EXPECT_EQUAL(visits.log->count, VISITOR_COUNT * pass_tiles(pass, 0).count);
    for (uint32_t i = 0; i < visits.log->count; i++) {
        const struct visit *visit = &visits.log->visits[i], *first = visit - i % VISITOR_COUNT;
        EXPECT(visit->tag == i % VISITOR_COUNT && visit->offset.x == first->offset.x &&
                   visit->offset.y == first->offset.y,
               "the tile at (%d, %d) was interrupted", first->offset.x, first->offset.y);
    }
}

void add_order_cases(struct suite *suite)
{
    for (enum consumer consumer = 0; consumer < CONSUMER_COUNT; consumer++) {
        const bool two = consumer == FRAGMENTS_IN_LATER_SUBPASS;
        const struct varied params = {.scene.pass.shape.subpasses = 1 + two, .option = consumer};
        add_varied(suite, fed_draw, &params,
                   two ? VARIATIONS(OBJECT | CLEARED)
                       : VARIATIONS(BOTH | CLEARED, CLEARED | RAGGED | APRON),
                   "choice.%s", consumer_names[consumer]);
    }
    add_varied(suite, fed_dispatch, OPTION(0), VARIATIONS(BOTH), "choice.P4.dispatch_indirect");
    add_varied(suite, tiles_do_not_interleave, OPTION(0), VARIATIONS(BOTH),
               "choice.P3.tiles_do_not_interleave");
}
