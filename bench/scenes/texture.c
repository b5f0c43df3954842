#include "scene.h"

#include "ground.frag.h"
#include "ground.vert.h"

static struct bench_output record(struct kit *kit, VkCommandBuffer cmd)
{
    const struct kit_rendering pass = {.colors = {bench_attachment(kit, VK_FORMAT_R8G8B8A8_SRGB)}};
    const struct kit_graphics_params params = {
        .vertex = &ground_vert,
        .fragment = &ground_frag,
        .sets = {KIT_SET(kit, bench_texture(kit, VK_FORMAT_R8G8B8A8_SRGB),
                         bench_texture(kit, VK_FORMAT_R8G8B8A8_SRGB))},
        .rendering = &pass,
        .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
        .blend = {&kit_blend_over},
    };
    kit_cmd_begin_rendering(cmd, &pass);
    kit_cmd_bind(cmd, kit_graphics(kit, &params));
    vkCmdDraw(cmd, 4, 4, 0, 0);
    vkCmdEndRendering(cmd);
    return (struct bench_output){.image = pass.colors[0].image};
}

const struct bench_scene bench_textured = {
    .name = "texture",
    .summary = "4 receding planes, each with two trilinear sRGB textures",
    .record = record,
    /* Levels of detail differ, and so does sRGB precision. */
    .tolerance = 8,
    .outlier_share = 0.002,
};
