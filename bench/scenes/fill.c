#include "scene.h"

#include "fill.frag.h"

enum {
    LAYERS = 32
};

static struct bench_output record_layers(struct kit *kit, VkCommandBuffer cmd, uint32_t width,
                                         uint32_t height)
{
    const struct kit_image *image =
        kit_image(kit, &(struct kit_image_params){.width = width, .height = height});
    const struct kit_rendering pass = {.colors = {{image, .load = VK_ATTACHMENT_LOAD_OP_CLEAR}}};
    const struct kit_graphics_params params = {
        .fragment = &fill_frag, .rendering = &pass, .blend = {&kit_blend_over}};
    const struct kit_pipeline *pipeline = kit_graphics(kit, &params);

    kit_cmd_begin_rendering(cmd, &pass);
    kit_cmd_bind(cmd, pipeline);
    uint32_t seed = 0;
    for (int layer = 0; layer < LAYERS; layer++) {
        float colors[3][4];
        for (int i = 0; i < 12; i++)
            colors[i / 4][i % 4] =
                i % 4 < 3 ? kit_random(&seed, 0, 1) : kit_random(&seed, 0.2f, 0.4f);
        kit_cmd_push(cmd, pipeline, colors, sizeof(colors));
        vkCmdDraw(cmd, 3, 1, 0, 0);
    }
    vkCmdEndRendering(cmd);
    return (struct bench_output){.image = pass.colors[0].image};
}

static struct bench_output record(struct kit *kit, VkCommandBuffer cmd)
{
    return record_layers(kit, cmd, BENCH_WIDTH, BENCH_HEIGHT);
}

static struct bench_output record_grown(struct kit *kit, VkCommandBuffer cmd)
{
    return record_layers(kit, cmd, 2 * BENCH_WIDTH, BENCH_GROWTH / 2 * BENCH_HEIGHT);
}

const struct bench_scene bench_fill = {
    .name = "fill",
    .summary = "32 full-screen gradients, alpha-blended",
    .record = record,
    .record_grown = record_grown,
    /* A blend may round either way, and a layer keeps up to 0.8 of the error below it. */
    .tolerance = 5,
};
