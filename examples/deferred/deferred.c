/*
 * Tiled deferred lighting. A frame has three steps:
 *
 *   1. Draw the scene into a G-buffer.
 *   2. For each cluster of 16x16 pixels, find the lights that reach it (cull.comp).
 *   3. Light each pixel with its cluster's lights (shade.comp).
 *
 * In core Vulkan, steps 2 and 3 must follow the pass, so the whole G-buffer is stored and read
 * back: see record_plain(). With tile shading they run on each tile while it is on chip, and only
 * the finished colour is stored: see record_tiled().
 */
#include "deferred.h"

#include "scene.h"
#include "shaders/constants.h"

#include "cull.comp.h"
#include "shade.comp.h"

enum {
    COLOR,
    NORMAL,
    DISTANCE
};

struct frame {
    struct kit_rendering pass;
    struct scene scene;
    const struct kit_buffer *light_masks;
    const struct kit_pipeline *cull, *shade;
};

struct deferred {
    enum deferred_mode mode;
    struct frame frame;
};

static void record_tiled(struct kit *kit, VkCommandBuffer cmd, const struct frame *frame)
{
    /* A cluster must lie in one tile. The extension does not promise that, so ask. */
    const VkTilePropertiesQCOM tiles = kit_tile_properties(kit, &frame->pass);
    const bool aligned = tiles.tileSize.width % CLUSTER_SIZE == 0 &&
                         tiles.tileSize.height % CLUSTER_SIZE == 0 &&
                         tiles.origin.x % CLUSTER_SIZE == 0 && tiles.origin.y % CLUSTER_SIZE == 0;
    kit_require(kit, aligned, "tiles that are made of whole clusters");

    kit_cmd_bind_tile_memory(kit, cmd, frame->light_masks->memory);
    kit_cmd_begin_rendering(cmd, &frame->pass);
    scene_draw(cmd, &frame->scene);

    /* From here on, each command runs once for every tile, and a barrier spans that tile. */
    kit_cmd_begin_per_tile(kit, cmd);
    kit_cmd_region_barrier(cmd, VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT,
                           VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT,
                           VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT,
                           VK_ACCESS_2_SHADER_TILE_ATTACHMENT_READ_BIT_QCOM |
                               VK_ACCESS_2_SHADER_TILE_ATTACHMENT_WRITE_BIT_QCOM);

    kit_cmd_bind(cmd, frame->cull);
    vkCmdDispatch(cmd, tiles.tileSize.width / CLUSTER_SIZE, tiles.tileSize.height / CLUSTER_SIZE,
                  1);
    kit_cmd_region_barrier(
        cmd, VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT, VK_ACCESS_2_SHADER_STORAGE_WRITE_BIT,
        VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT, VK_ACCESS_2_SHADER_STORAGE_READ_BIT);

    /* This dispatch needs no size: it covers the tile. */
    kit_cmd_bind(cmd, frame->shade);
    kit_cmd_dispatch_tile(kit, cmd);

    /* The store operation counts as a write to the attachment, and must come last. */
    kit_cmd_region_barrier(cmd, VK_PIPELINE_STAGE_2_COMPUTE_SHADER_BIT,
                           VK_ACCESS_2_SHADER_TILE_ATTACHMENT_WRITE_BIT_QCOM,
                           VK_PIPELINE_STAGE_2_COLOR_ATTACHMENT_OUTPUT_BIT,
                           VK_ACCESS_2_COLOR_ATTACHMENT_WRITE_BIT);
    kit_cmd_end_per_tile(kit, cmd);
    vkCmdEndRendering(cmd);
}

static void record_plain(VkCommandBuffer cmd, const struct frame *frame, bool cull)
{
    const VkExtent2D size = frame->pass.extent;
    kit_cmd_begin_rendering(cmd, &frame->pass);
    scene_draw(cmd, &frame->scene);
    vkCmdEndRendering(cmd);
    kit_cmd_barrier(cmd);

    if (cull) {
        kit_cmd_bind(cmd, frame->cull);
        vkCmdDispatch(cmd, kit_divide_up(size.width, CLUSTER_SIZE),
                      kit_divide_up(size.height, CLUSTER_SIZE), 1);
    } else {
        vkCmdFillBuffer(cmd, frame->light_masks->handle, 0, VK_WHOLE_SIZE, UINT32_MAX);
    }
    kit_cmd_barrier(cmd);

    kit_cmd_bind(cmd, frame->shade);
    vkCmdDispatch(cmd, kit_divide_up(size.width, PLAIN_GROUP_SIZE),
                  kit_divide_up(size.height, PLAIN_GROUP_SIZE), 1);
}

static void require_tile_features(const struct kit *kit)
{
    KIT_REQUIRE(kit, tile_shading.tileShading);
    KIT_REQUIRE(kit, tile_shading.tileShadingColorAttachments);
    KIT_REQUIRE(kit, tile_shading.tileShadingPerTileDispatch);
    KIT_REQUIRE(kit, tile_shading.tileShadingDispatchTile);
    /* Dynamic rendering allows no barrier in a pass without it. */
    KIT_REQUIRE(kit, local_read.dynamicRenderingLocalRead);
}

static struct kit_attachment create_attachment(struct kit *kit, VkExtent2D size, VkFormat format,
                                               bool stored)
{
    /* A shader reaches a tile attachment through an ordinary storage image descriptor. */
    const VkImageUsageFlags usage =
        kit_format_aspects(format) == VK_IMAGE_ASPECT_COLOR_BIT
            ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_STORAGE_BIT
            : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
    const struct kit_image_params params = {
        .format = format, .width = size.width, .height = size.height, .usage = usage};
    return (struct kit_attachment){
        .image = kit_image(kit, &params),
        .load = VK_ATTACHMENT_LOAD_OP_CLEAR,
        .store = stored ? VK_ATTACHMENT_STORE_OP_STORE : VK_ATTACHMENT_STORE_OP_DONT_CARE,
    };
}

static struct kit_rendering create_pass(struct kit *kit, VkExtent2D size, bool tiled)
{
    struct kit_rendering pass = {.extent = size, .tile_shading = tiled};
    pass.colors[COLOR] = create_attachment(kit, size, VK_FORMAT_R8G8B8A8_UNORM, true);
    pass.colors[NORMAL] = create_attachment(kit, size, VK_FORMAT_R16G16B16A16_SFLOAT, !tiled);
    pass.colors[DISTANCE] = create_attachment(kit, size, VK_FORMAT_R32_SFLOAT, !tiled);
    pass.colors[DISTANCE].clear.color.float32[0] = SCENE_BACKGROUND_DISTANCE;
    pass.depth = create_attachment(kit, size, VK_FORMAT_D32_SFLOAT, false);
    return pass;
}

static struct frame create_frame(struct kit *kit, VkExtent2D size, bool tiled)
{
    struct frame frame = {.pass = create_pass(kit, size, tiled)};
    frame.scene = scene_create(kit, &frame.pass);

    /* The masks are written and read within the pass, so they too can stay on chip. What they take
     * there is lost to the tiles, which is why the tile query must know of it. */
    const VkDeviceSize cluster_count = (VkDeviceSize)kit_divide_up(size.width, CLUSTER_SIZE) *
                                       kit_divide_up(size.height, CLUSTER_SIZE);
    const struct kit_buffer_params masks = {
        .size_B = cluster_count * CLUSTER_WORDS * sizeof(uint32_t),
        .place.tile_heap = tiled,
    };
    if (tiled) {
        frame.pass.reserved_B = kit_buffer_tile_requirements(kit, &masks).size;
        kit_require(kit, frame.pass.reserved_B,
                    "room in the tile heap for so large a frame's masks");
    }
    frame.light_masks = kit_buffer(kit, &masks);

    const struct kit_attachment *gbuffer = frame.pass.colors;
    const struct kit_set *set = KIT_SET(
        kit, KIT_STORAGE_IMAGE(gbuffer[COLOR].image), KIT_STORAGE_IMAGE(gbuffer[NORMAL].image),
        KIT_STORAGE_IMAGE(gbuffer[DISTANCE].image), KIT_STORAGE_BUFFER(frame.light_masks));
    struct kit_compute_params compute = {.sets = {frame.scene.set, set}};
    compute.shader = tiled ? &cull_comp_tiled : &cull_comp_plain;
    frame.cull = kit_compute(kit, &compute);
    compute.shader = tiled ? &shade_comp_tiled : &shade_comp_plain;
    frame.shade = kit_compute(kit, &compute);
    return frame;
}

struct deferred *deferred_create(struct kit *kit, enum deferred_mode mode, VkExtent2D size)
{
    const bool tiled = mode == DEFERRED_TILED;
    if (tiled)
        require_tile_features(kit);
    struct deferred *renderer = kit_alloc(kit, sizeof(*renderer));
    *renderer = (struct deferred){mode, create_frame(kit, size, tiled)};
    return renderer;
}

const struct kit_image *deferred_draw(struct kit *kit, const struct deferred *renderer, float turn)
{
    const struct frame *frame = &renderer->frame;
    scene_turn_camera(&frame->scene, turn);

    VkCommandBuffer cmd = kit_begin(kit);
    if (renderer->mode == DEFERRED_TILED)
        record_tiled(kit, cmd, frame);
    else
        record_plain(cmd, frame, renderer->mode == DEFERRED_PLAIN);
    kit_run(kit, cmd);
    return frame->pass.colors[COLOR].image;
}

const struct kit_image *deferred_render(struct kit *kit, enum deferred_mode mode, VkExtent2D size)
{
    return deferred_draw(kit, deferred_create(kit, mode, size), 0.0f);
}
