#include "scene.h"

#include "fill.frag.h"
#include "sprites.vert.h"

enum {
    SPRITES = 10000,
    SPRITES_PER_PIPELINE = 50
};

struct sprites {
    struct kit_rendering pass;
    const struct kit_pipeline *pipelines[2];
    uint32_t count;
    float constants[][16];
};

static void record_frame(struct kit *kit, VkCommandBuffer cmd, void *data)
{
    (void)kit;
    const struct sprites *sprites = data;
    kit_cmd_begin_rendering(cmd, &sprites->pass);
    for (uint32_t i = 0; i < sprites->count; i++) {
        const struct kit_pipeline *pipeline = sprites->pipelines[i / SPRITES_PER_PIPELINE % 2];
        if (i % SPRITES_PER_PIPELINE == 0)
            kit_cmd_bind(cmd, pipeline);
        kit_cmd_push(cmd, pipeline, sprites->constants[i], sizeof(sprites->constants[i]));
        vkCmdDraw(cmd, 4, 1, 0, 0);
    }
    vkCmdEndRendering(cmd);
}

static struct bench_output prepare_sprites(struct kit *kit, uint32_t count)
{
    struct sprites *sprites =
        kit_alloc(kit, sizeof(*sprites) + count * sizeof(sprites->constants[0]));
    sprites->count = count;
    sprites->pass.colors[0] = bench_attachment(kit, VK_FORMAT_R8G8B8A8_UNORM);
    for (int i = 0; i < 2; i++) {
        sprites->pipelines[i] = kit_graphics(
            kit, &(struct kit_graphics_params){.vertex = &sprites_vert,
                                               .fragment = &fill_frag,
                                               .rendering = &sprites->pass,
                                               .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
                                               .blend = {i ? &kit_blend_over : NULL}});
    }
    for (uint32_t i = 0, seed = 0; i < count; i++) {
        const float place[] = {BENCH_WIDTH, BENCH_HEIGHT, 32, 32};
        for (int j = 0; j < 16; j++)
            sprites->constants[i][j] =
                j < 12 ? kit_random(&seed, 0.2f, 1) : floorf(kit_random(&seed, 4, place[j - 12]));
    }
    return (struct bench_output){
        .image = sprites->pass.colors[0].image, .record_frame = record_frame, .data = sprites};
}

static struct bench_output record(struct kit *kit, VkCommandBuffer cmd)
{
    (void)cmd;
    return prepare_sprites(kit, SPRITES);
}

static struct bench_output record_grown(struct kit *kit, VkCommandBuffer cmd)
{
    (void)cmd;
    return prepare_sprites(kit, BENCH_GROWTH * SPRITES);
}

const struct bench_scene bench_draws = {
    .name = "draws",
    .summary = "10,000 sprites, each its own draw with push constants; recording is timed",
    .record = record,
    .record_grown = record_grown,
    .tolerance = 3,
};
