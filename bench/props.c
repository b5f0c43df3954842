/* What several scenes use. */
#include "scene.h"

enum {
    TEXTURE_LEVELS = 11,
    TEXTURE_SIZE = 1 << (TEXTURE_LEVELS - 1),
    SPHERE_SIDES = 16
};

struct kit_attachment bench_attachment(struct kit *kit, VkFormat format)
{
    const struct kit_image_params params = {
        .format = format, .width = BENCH_WIDTH, .height = BENCH_HEIGHT};
    return (struct kit_attachment){.image = kit_image(kit, &params),
                                   .load = VK_ATTACHMENT_LOAD_OP_CLEAR};
}

struct kit_attachment bench_depth(struct kit *kit, VkSampleCountFlagBits samples)
{
    const struct kit_image_params params = {.format = VK_FORMAT_D32_SFLOAT,
                                            .width = BENCH_WIDTH,
                                            .height = BENCH_HEIGHT,
                                            .samples = samples};
    return (struct kit_attachment){.image = kit_image(kit, &params),
                                   .load = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                   .store = VK_ATTACHMENT_STORE_OP_DONT_CARE,
                                   .clear.depthStencil.depth = 1};
}

struct kit_binding bench_texture(struct kit *kit, VkFormat format)
{
    const float step = 2 * KIT_PI / TEXTURE_SIZE;
    uint8_t *texels = kit_alloc(kit, (size_t)TEXTURE_SIZE * TEXTURE_SIZE * 4), *next = texels;
    for (int y = 0; y < TEXTURE_SIZE; y++) {
        for (int x = 0; x < TEXTURE_SIZE; x++) {
            const float s = (float)x * step, t = (float)y * step;
            *next++ = (uint8_t)(150 + 100 * sinf(8 * s) * sinf(8 * t));
            *next++ = (uint8_t)(150 + 100 * sinf(3 * s + 2 * t));
            *next++ = (uint8_t)(150 + 100 * cosf(s - 5 * t));
            *next++ = 255;
        }
    }
    const struct kit_image_params params = {
        .format = format,
        .width = TEXTURE_SIZE,
        .height = TEXTURE_SIZE,
        .levels = TEXTURE_LEVELS,
        .usage = VK_IMAGE_USAGE_SAMPLED_BIT,
        .data = texels,
    };
    const struct kit_sampler_params trilinear = {.filter = VK_FILTER_LINEAR,
                                                 .mipmap = VK_SAMPLER_MIPMAP_MODE_LINEAR};
    return (struct kit_binding)KIT_TEXTURE(kit_image(kit, &params), kit_sampler(kit, &trilinear));
}

/* spheres.vert makes each vertex from its index. */
void bench_bind_spheres(struct kit *kit, VkCommandBuffer cmd)
{
    static const uint16_t quad[] = {0, 1, SPHERE_SIDES + 1, SPHERE_SIDES + 1, 1, SPHERE_SIDES + 2};
    uint16_t indices[BENCH_SPHERE_INDICES];
    for (int i = 0; i < BENCH_SPHERE_INDICES; i++)
        indices[i] = (uint16_t)(i / 6 / SPHERE_SIDES * (SPHERE_SIDES + 1) + i / 6 % SPHERE_SIDES +
                                quad[i % 6]);
    vkCmdBindIndexBuffer(cmd, kit_buffer_with(kit, indices, sizeof(indices))->handle, 0,
                         VK_INDEX_TYPE_UINT16);
}
