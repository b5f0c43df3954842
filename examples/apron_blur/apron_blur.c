/*
 * A blur in the same pass as the drawing that it blurs.
 *
 * Near a tile's edge the filter needs pixels of the neighbouring tiles. An apron provides them: the
 * tile is drawn a few pixels larger on every side, and shaders may read that margin.
 */
#include "apron_blur.h"

#include "blur.comp.h"
#include "copy.frag.h"

/* Matches blur.comp. */
enum {
    RADIUS = 4
};

const struct kit_image *apron_blur(struct kit *kit, const struct kit_image *source)
{
    KIT_REQUIRE(kit, tile_shading.tileShadingApron);
    KIT_REQUIRE(kit, tile_shading.tileShadingColorAttachments);
    KIT_REQUIRE(kit, tile_shading.tileShadingDispatchTile);
    KIT_REQUIRE(kit, local_read.dynamicRenderingLocalRead);
    KIT_REQUIRE(kit, core.independentBlend);
    kit_require(kit, kit->properties.tile_shading.maxApronSize >= RADIUS, "a wide enough apron");

    /* Two attachments, since an invocation must not overwrite what its neighbours still read. */
    const struct kit_image_params params = {
        .width = source->width,
        .height = source->height,
        .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_STORAGE_BIT,
    };
    const struct kit_image *sharp = kit_image(kit, &params), *blurred = kit_image(kit, &params);
    const struct kit_rendering pass = {
        .colors =
            {
                {.image = sharp,
                 .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                 .store = VK_ATTACHMENT_STORE_OP_DONT_CARE},
                {.image = blurred, .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE},
            },
        .tile_shading = true,
        .apron = {RADIUS, RADIUS},
    };

    VkSampler nearest = kit_sampler(kit, &(struct kit_sampler_params){0});
    const struct kit_graphics_params copy = {
        .fragment = &copy_frag,
        .sets = {KIT_SET(kit, KIT_TEXTURE(source, nearest))},
        .rendering = &pass,
        .blend = {&kit_blend_replace, &kit_blend_keep},
    };
    const struct kit_compute_params blur = {
        .shader = &blur_comp,
        .sets = {KIT_SET(kit, KIT_STORAGE_IMAGE(sharp), KIT_STORAGE_IMAGE(blurred))},
        .constants = KIT_CONSTANTS(source->width, source->height),
    };

    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_begin_rendering(cmd, &pass);
    kit_cmd_bind(cmd, kit_graphics(kit, &copy));
    vkCmdDraw(cmd, 3, 1, 0, 0);

    kit_cmd_begin_per_tile(kit, cmd);
    kit_cmd_tile_barrier(cmd);
    kit_cmd_bind(cmd, kit_compute(kit, &blur));
    kit_cmd_dispatch_tile(kit, cmd);
    kit_cmd_tile_barrier(cmd);
    kit_cmd_end_per_tile(kit, cmd);

    vkCmdEndRendering(cmd);
    kit_run(kit, cmd);
    return blurred;
}
