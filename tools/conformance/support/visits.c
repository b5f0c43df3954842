#include "visits.h"

#include "visit.comp.h"
#include "visit.frag.h"

enum {
    CAPACITY = 16384
};

struct visits visits_create(const struct pass *pass)
{
    const struct kit_buffer *buffer = kit_buffer_with(
        pass->kit, NULL, sizeof(struct visit_log) + CAPACITY * sizeof(struct visit));
    struct visit_log *log = buffer->data;
    log->capacity = CAPACITY;
    return (struct visits){pass, buffer, log};
}

const struct kit_pipeline *visits_cmd_use(const struct visits *visits, VkCommandBuffer cmd,
                                          enum visitor visitor, uint32_t subpass, uint32_t tag)
{
    struct kit *kit = visits->pass->kit;
    const struct bindings log = BINDINGS(KIT_STORAGE_BUFFER(visits->buffer));
    const struct kit_pipeline *pipeline;
    if (visitor == BY_DRAW) {
        REQUIRE_TILE(kit, tileShadingPerTileDraw);
        REQUIRE_TILE(kit, tileShadingFragmentStage);
        REQUIRE_FEATURE(kit, core.fragmentStoresAndAtomics);
        pipeline = pass_pipeline(visits->pass, NULL, &visit_frag,
                                 (struct draw_state){.subpass = subpass}, log);
    } else {
        REQUIRE_TILE(kit, tileShadingPerTileDispatch);
        if (visitor == BY_DISPATCH_TILE)
            REQUIRE_TILE(kit, tileShadingDispatchTile);
        pipeline = device_compute(
            kit, visitor == BY_DISPATCH ? &visit_comp_groups : &visit_comp_rate, log);
    }
    struct constants constants = pass_constants(visits->pass, tag);
    /* No edge of a triangle crosses the picture, so no pixel is shaded twice when multisampled. */
    constants.shape.right *= 3;
    constants.shape.bottom *= 3;
    cmd_use(cmd, pipeline, &constants);
    return pipeline;
}

void visits_cmd_block(const struct visits *visits, VkCommandBuffer cmd, enum visitor visitor,
                      uint32_t subpass, uint32_t tag)
{
    const struct kit *kit = visits->pass->kit;
    visits_cmd_use(visits, cmd, visitor, subpass, tag);
    kit_cmd_begin_per_tile(kit, cmd);
    if (visitor == BY_DRAW)
        vkCmdDraw(cmd, 3, 1, 0, 0);
    else if (visitor == BY_DISPATCH)
        vkCmdDispatch(cmd, 1, 1, 1);
    else
        kit_cmd_dispatch_tile(kit, cmd);
    kit_cmd_end_per_tile(kit, cmd);
}

static void expect_extent(VkExtent2D actual, VkExtent2D expected, const char *what)
{
    EXPECT(actual.width == expected.width && actual.height == expected.height,
           "%s is (%u, %u), not (%u, %u)", what, actual.width, actual.height, expected.width,
           expected.height);
}

uint32_t visits_of_tile(const struct visits *visits, const struct tiles *tiles, uint32_t index,
                        uint32_t tag)
{
    const struct visit_log *log = visits->log;
    EXPECT(log->count <= CAPACITY, "%u visits overflow the log", log->count);
    const struct rect tile = tiles_at(tiles, index);
    uint32_t times = 0;
    for (const struct visit *visit = log->visits; visit < log->visits + log->count; visit++) {
        if (visit->tag == tag && visit->offset.x == tile.left && visit->offset.y == tile.top) {
            expect_extent(visit->size, tiles->size, "TileDimensionQCOM");
            expect_extent(visit->apron, tiles->apron, "TileApronSizeQCOM");
            times++;
        }
    }
    return times;
}

void expect_visits(const struct visits *visits, const struct tiles *tiles, uint32_t tag,
                   uint32_t times)
{
    EXPECT(!visits->log->strays, "%u fragments lay outside their tile", visits->log->strays);
    for (uint32_t i = 0; i < tiles->count; i++) {
        const uint32_t actual = visits_of_tile(visits, tiles, i, tag);
        EXPECT(actual == times, "command %u ran %u times, not %u, for the tile at (%d, %d)", tag,
               actual, times, tiles_at(tiles, i).left, tiles_at(tiles, i).top);
    }
}
