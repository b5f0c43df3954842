#include "scene.h"

#include "mesh.frag.h"
#include "spheres.vert.h"

static struct bench_output record(struct kit *kit, VkCommandBuffer cmd)
{
    const struct kit_image_params samples = {
        .width = BENCH_WIDTH, .height = BENCH_HEIGHT, .samples = VK_SAMPLE_COUNT_4_BIT};
    const struct kit_rendering pass = {
        .colors = {{.image = kit_image(kit, &samples),
                    .load = VK_ATTACHMENT_LOAD_OP_CLEAR,
                    .store = VK_ATTACHMENT_STORE_OP_DONT_CARE,
                    .resolve = bench_attachment(kit, VK_FORMAT_R8G8B8A8_UNORM).image}},
        .depth = bench_depth(kit, VK_SAMPLE_COUNT_4_BIT),
    };
    const struct kit_graphics_params params = {
        .vertex = &spheres_vert,
        .fragment = &mesh_frag,
        .sets = {KIT_SET(kit, bench_texture(kit, VK_FORMAT_R8G8B8A8_UNORM))},
        .rendering = &pass,
        .cull = VK_CULL_MODE_BACK_BIT,
        .depth_test = VK_COMPARE_OP_LESS,
        .depth_write = true,
    };
    kit_cmd_begin_rendering(cmd, &pass);
    kit_cmd_bind(cmd, kit_graphics(kit, &params));
    bench_bind_spheres(kit, cmd);
    vkCmdDrawIndexed(cmd, BENCH_SPHERE_INDICES, BENCH_SPHERE_COUNT, 0, 0, 0);
    vkCmdEndRendering(cmd);
    return (struct bench_output){.image = pass.colors[0].resolve};
}

const struct bench_scene bench_multisample = {
    .name = "multisample",
    .summary = "240 lit and textured spheres with 4 samples, resolved",
    .record = record,
    /* Edges, and levels of detail on steep faces. */
    .tolerance = 16,
    .outlier_share = 0.02,
};
