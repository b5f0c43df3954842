#include "scene.h"

#include "blur.comp.h"

static struct bench_output record(struct kit *kit, VkCommandBuffer cmd)
{
    const size_t size_B = (size_t)BENCH_WIDTH * BENCH_HEIGHT * 4;
    uint8_t *noise = kit_alloc(kit, size_B);
    for (uint32_t i = 0; i < size_B; i++)
        noise[i] = (uint8_t)(256 * kit_hash(i));
    const struct kit_image *images[3];
    for (int i = 0; i < 3; i++) {
        images[i] = kit_image(kit, &(struct kit_image_params){.width = BENCH_WIDTH,
                                                              .height = BENCH_HEIGHT,
                                                              .usage = VK_IMAGE_USAGE_STORAGE_BIT,
                                                              .data = i ? NULL : noise});
    }

    for (int i = 0; i < 2; i++) {
        const struct kit_compute_params params = {
            .shader = &blur_comp,
            .sets = {KIT_SET(kit, KIT_STORAGE_IMAGE(images[i]), KIT_STORAGE_IMAGE(images[i + 1]))}};
        const struct kit_pipeline *pipeline = kit_compute(kit, &params);
        kit_cmd_bind(cmd, pipeline);
        kit_cmd_push(cmd, pipeline, (const int32_t[]){1 - i, i}, sizeof(int32_t[2]));
        vkCmdDispatch(cmd, BENCH_WIDTH / 8, BENCH_HEIGHT / 8, 1);
        kit_cmd_barrier(cmd);
    }
    return (struct bench_output){.image = images[2]};
}

const struct bench_scene bench_blur = {
    .name = "blur",
    .summary = "a separable blur of 9 taps, between storage images",
    .record = record,
    .tolerance = 2,
};
