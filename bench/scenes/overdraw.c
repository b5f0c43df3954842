#include "scene.h"

#include "layers.vert.h"
#include "mesh.frag.h"

static struct bench_output record(struct kit *kit, VkCommandBuffer cmd)
{
    const struct kit_rendering pass = {.colors = {bench_attachment(kit, VK_FORMAT_R8G8B8A8_UNORM)},
                                       .depth = bench_depth(kit, VK_SAMPLE_COUNT_1_BIT)};
    const struct kit_graphics_params params = {
        .vertex = &layers_vert,
        .fragment = &mesh_frag,
        .sets = {KIT_SET(kit, bench_texture(kit, VK_FORMAT_R8G8B8A8_UNORM))},
        .rendering = &pass,
        .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
        .depth_test = VK_COMPARE_OP_LESS,
        .depth_write = true,
    };
    kit_cmd_begin_rendering(cmd, &pass);
    kit_cmd_bind(cmd, kit_graphics(kit, &params));
    for (uint32_t layer = 0; layer < 20; layer++)
        vkCmdDraw(cmd, 4, 1, 0, layer);
    vkCmdEndRendering(cmd);
    return (struct bench_output){.image = pass.colors[0].image};
}

const struct bench_scene bench_overdraw = {
    .name = "overdraw",
    .summary = "20 opaque, lit and textured layers in shuffled order",
    .record = record,
    .tolerance = 6,
    .outlier_share = 0.002,
};
