/*
 * Each tile decides for itself what to draw.
 *
 * A per-tile dispatch writes one indirect command for each object, empty if the object misses the
 * tile. A per-tile draw then runs those commands.
 *
 * A draw names one indirect buffer for all tiles, so a tile must be done with it before the next
 * one fills it. The extension is meant for this use, but the specification does not spell out that
 * order. tilepipe guarantees it.
 */
#include "tile_culling.h"

#include "choose.comp.h"
#include "disc.frag.h"
#include "disc.vert.h"

/* The local size of choose.comp. */
enum {
    GROUP_SIZE = 64
};

struct culled_drawing tile_culling_draw(struct kit *kit, VkExtent2D size, const struct disc *discs,
                                        uint32_t count)
{
    KIT_REQUIRE(kit, tile_shading.tileShadingPerTileDispatch);
    KIT_REQUIRE(kit, tile_shading.tileShadingPerTileDraw);
    KIT_REQUIRE(kit, local_read.dynamicRenderingLocalRead);
    KIT_REQUIRE(kit, core.multiDrawIndirect);

    const struct kit_image *image =
        kit_image(kit, &(struct kit_image_params){.width = size.width, .height = size.height});
    const struct kit_rendering pass = {
        .colors = {{.image = image, .load = VK_ATTACHMENT_LOAD_OP_CLEAR}},
        .tile_shading = true,
    };

    /* The tile heap cannot hold an indirect buffer. */
    const struct kit_buffer *commands =
        kit_buffer_with(kit, NULL, count * sizeof(VkDrawIndirectCommand));
    const struct kit_buffer *objects = kit_buffer_with(kit, discs, count * sizeof(*discs));
    const struct kit_buffer *kept = kit_buffer_with(kit, NULL, sizeof(uint32_t));
    const struct kit_set *set = KIT_SET(kit, KIT_STORAGE_BUFFER(objects),
                                        KIT_STORAGE_BUFFER(commands), KIT_STORAGE_BUFFER(kept));
    const struct kit_compute_params choose = {.shader = &choose_comp, .sets = {set}};
    const struct kit_graphics_params draw = {
        .vertex = &disc_vert,
        .fragment = &disc_frag,
        .sets = {set},
        .constants = KIT_CONSTANTS(size.width, size.height),
        .rendering = &pass,
        .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
    };

    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_begin_rendering(cmd, &pass);
    kit_cmd_begin_per_tile(kit, cmd);

    kit_cmd_bind(cmd, kit_compute(kit, &choose));
    vkCmdDispatch(cmd, kit_divide_up(count, GROUP_SIZE), 1, 1);
    /* A barrier in a pass cannot name the vertex stage. That is why the result travels in the
     * commands alone, and not in a list for the vertex shader. */
    kit_cmd_region_barrier(
        cmd, VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT, VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT,
        VK_PIPELINE_STAGE_2_DRAW_INDIRECT_BIT, VK_ACCESS_2_INDIRECT_COMMAND_READ_BIT);
    kit_cmd_bind(cmd, kit_graphics(kit, &draw));
    vkCmdDrawIndirect(cmd, commands->handle, 0, count, sizeof(VkDrawIndirectCommand));

    kit_cmd_end_per_tile(kit, cmd);
    vkCmdEndRendering(cmd);
    kit_run(kit, cmd);
    return (struct culled_drawing){image, kit_tile_properties(kit, &pass),
                                   *(const uint32_t *)kept->data};
}
