/*
 * Broken on purpose: the filter reaches further than the apron. On a device whose one tile holds
 * the whole picture nothing shows. docs/guide.md hunts the bug down.
 */
#include "seam.h"

#include "soften.comp.h"
#include "sunset.frag.h"

const struct kit_image *seam_draw(struct kit *kit, VkExtent2D size, uint32_t apron)
{
    KIT_REQUIRE(kit, tile_shading.tileShadingApron);

    const struct kit_image_params target = {
        .width = size.width,
        .height = size.height,
        .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_STORAGE_BIT,
    };
    const struct kit_image *scene = kit_image(kit, &target);
    const struct kit_image *softened = kit_image(kit, &target);
    KIT_NAME(kit, IMAGE, scene->handle, "scene");
    KIT_NAME(kit, IMAGE, softened->handle, "softened");
    const struct kit_rendering pass = {
        .colors = {{scene, .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE,
                    .store = VK_ATTACHMENT_STORE_OP_DONT_CARE},
                   {softened, .load = VK_ATTACHMENT_LOAD_OP_DONT_CARE}},
        .tile_shading = true,
        .apron = {apron, apron},
    };

    const struct kit_pipeline *sunset = kit_graphics(
        kit, &(struct kit_graphics_params){
                 .fragment = &sunset_frag, .rendering = &pass, .blend[1] = &kit_blend_keep});
    const struct kit_pipeline *soften = kit_compute(
        kit, &(struct kit_compute_params){
                 .shader = &soften_comp,
                 .sets = {KIT_SET(kit, KIT_STORAGE_IMAGE(scene), KIT_STORAGE_IMAGE(softened))},
                 .constants = KIT_CONSTANTS(size.width, size.height),
             });
    KIT_NAME(kit, PIPELINE, soften->handle, "soften");

    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_begin_label(kit, cmd, "soft sunset");
    kit_cmd_begin_rendering(cmd, &pass);
    kit_cmd_bind(cmd, sunset);
    vkCmdDraw(cmd, 3, 1, 0, 0);

    kit_cmd_begin_per_tile(kit, cmd);
    kit_cmd_tile_barrier(cmd);
    kit_cmd_bind(cmd, soften);
    kit_cmd_dispatch_tile(kit, cmd);
    kit_cmd_tile_barrier(cmd);
    kit_cmd_end_per_tile(kit, cmd);

    vkCmdEndRendering(cmd);
    kit_cmd_end_label(kit, cmd);
    kit_run(kit, cmd);
    return softened;
}
