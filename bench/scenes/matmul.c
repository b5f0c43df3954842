#include "scene.h"

#include "matmul.comp.h"

enum {
    SIZE = 512,
    BLOCK = 16
};

/* Small integers keep every sum exact, so the drivers must agree to the bit. */
static const struct kit_buffer *create_matrix(struct kit *kit, uint32_t *seed)
{
    const struct kit_buffer *matrix = kit_buffer_with(kit, NULL, sizeof(float) * SIZE * SIZE);
    float *elements = matrix->data;
    for (int i = 0; i < SIZE * SIZE; i++)
        elements[i] = floorf(kit_random(seed, 1, 16));
    return matrix;
}

static struct bench_output record(struct kit *kit, VkCommandBuffer cmd)
{
    uint32_t seed = 0;
    const struct kit_buffer *left = create_matrix(kit, &seed);
    const struct kit_buffer *right = create_matrix(kit, &seed);
    const struct kit_buffer *product = kit_buffer_with(kit, NULL, left->size_B);
    const struct kit_compute_params params = {
        .shader = &matmul_comp,
        .sets = {KIT_SET(kit, KIT_STORAGE_BUFFER(left), KIT_STORAGE_BUFFER(right),
                         KIT_STORAGE_BUFFER(product))},
    };
    const struct kit_pipeline *pipeline = kit_compute(kit, &params);

    kit_cmd_bind(cmd, pipeline);
    kit_cmd_push(cmd, pipeline, &(uint32_t){SIZE}, sizeof(uint32_t));
    vkCmdDispatch(cmd, SIZE / BLOCK, SIZE / BLOCK, 1);
    return (struct bench_output){.buffer = product};
}

const struct bench_scene bench_matmul = {
    .name = "matmul",
    .summary = "a 512x512x512 matrix product in shared memory, with barriers",
    .record = record,
};
