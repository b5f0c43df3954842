#include "scene.h"

#include "pbr.frag.h"
#include "spheres.vert.h"

enum {
    PIPELINES = 20
};

struct materials {
    struct kit_rendering pass;
    const struct kit_set *set;
    uint32_t serial;
    VkPipelineCache cache;
};

static void record_frame(struct kit *kit, VkCommandBuffer cmd, void *data)
{
    static const struct {
        float lights[4][4];
        uint32_t count;
    } constants = {{{-6, 0, 5, 30}, {6, 1, 6, 30}}, 2};
    struct materials *materials = data;

    kit_cmd_begin_rendering(cmd, &materials->pass);
    bench_bind_spheres(kit, cmd);
    for (uint32_t i = 0; i < PIPELINES; i++) {
        const struct kit_pipeline *pipeline =
            kit_graphics(kit, &(struct kit_graphics_params){.vertex = &spheres_vert,
                                                            .fragment = &pbr_frag,
                                                            .sets = {materials->set},
                                                            .constants = {&materials->serial, 1},
                                                            .rendering = &materials->pass,
                                                            .cache = materials->cache,
                                                            .cull = VK_CULL_MODE_BACK_BIT});
        materials->serial++;
        kit_cmd_bind(cmd, pipeline);
        kit_cmd_push(cmd, pipeline, &constants, sizeof(constants));
        vkCmdDrawIndexed(cmd, BENCH_SPHERE_INDICES, 1, 0, 0, BENCH_SPHERE_COUNT / 2 + i);
    }
    vkCmdEndRendering(cmd);
}

/* As a program's next run does: the same pipelines, from a cache made of the last one's data. */
static void record_cached_frame(struct kit *kit, VkCommandBuffer cmd, void *data)
{
    struct materials *materials = data;
    materials->cache = kit_pipeline_cache(
        kit, materials->cache ? kit_save_pipeline_cache(kit, materials->cache) : NULL);
    materials->serial = 0;
    record_frame(kit, cmd, data);
}

static struct bench_output record(struct kit *kit, VkCommandBuffer cmd)
{
    (void)cmd;
    const struct kit_binding texture = bench_texture(kit, VK_FORMAT_R8G8B8A8_UNORM);
    struct materials *materials = kit_alloc(kit, sizeof(*materials));
    materials->pass.colors[0] = bench_attachment(kit, VK_FORMAT_R8G8B8A8_UNORM);
    materials->set = KIT_SET(kit, texture, texture, texture, texture, texture);
    return (struct bench_output){
        .image = materials->pass.colors[0].image, .record_frame = record_frame, .data = materials};
}

static struct bench_output record_cached(struct kit *kit, VkCommandBuffer cmd)
{
    struct bench_output output = record(kit, cmd);
    output.record_frame = record_cached_frame;
    return output;
}

const struct bench_scene bench_cached = {
    .name = "cached",
    .summary = "the same, from the saved data of a pipeline cache",
    .record = record_cached,
    .tolerance = 16,
    .outlier_share = 0.01,
    .stands_apart = true,
};

const struct bench_scene bench_pipelines = {
    .name = "pipelines",
    .summary = "creating 20 new pipelines with a PBR shader, and a first draw with each",
    .record = record,
    .tolerance = 16,
    .outlier_share = 0.01,
    .stands_apart = true,
};
