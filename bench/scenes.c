#include "scene.h"

extern const struct bench_scene bench_fill, bench_mesh, bench_matmul;

const struct bench_scene *const bench_scenes[] = {
    &bench_fill,
    &bench_mesh,
    &bench_matmul,
    NULL,
};

struct kit_attachment bench_attachment(struct kit *kit, VkFormat format)
{
    const struct kit_image_params params = {
        .format = format, .width = BENCH_WIDTH, .height = BENCH_HEIGHT};
    return (struct kit_attachment){.image = kit_image(kit, &params),
                                   .load = VK_ATTACHMENT_LOAD_OP_CLEAR};
}
