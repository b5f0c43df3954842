#include "scene.h"

#include "march.frag.h"

static struct bench_output record(struct kit *kit, VkCommandBuffer cmd)
{
    const struct kit_rendering pass = {.colors = {bench_attachment(kit, VK_FORMAT_R8G8B8A8_UNORM)}};
    kit_cmd_begin_rendering(cmd, &pass);
    kit_cmd_bind(cmd, kit_graphics(kit, &(struct kit_graphics_params){.fragment = &march_frag,
                                                                      .rendering = &pass}));
    vkCmdDraw(cmd, 3, 1, 0, 0);
    vkCmdEndRendering(cmd);
    return (struct bench_output){.image = pass.colors[0].image};
}

const struct bench_scene bench_march = {
    .name = "march",
    .summary = "a ray marcher with divergent loops and transcendentals",
    .record = record,
    /* A ray that grazes a surface may stop a step sooner or later. */
    .tolerance = 6,
    .outlier_share = 0.005,
};
