#include "scene.h"

#include "shade.frag.h"
#include "split.geom.h"
#include "spread.vert.h"
#include "subdivide.tesc.h"
#include "subdivide.tese.h"

enum {
    PIPELINES = 3,
    COMMANDS = 14,
    /* Every statistic of the stages before the rasteriser, but those of the input assembler. */
    STATISTICS = 0x37c,
};

#define PICK(seed, type, ...) \
    (const type[]){__VA_ARGS__}[test_random_below(seed, KIT_COUNT(((const type[]){__VA_ARGS__})))]

static bool one_in(uint32_t *seed, uint32_t count)
{
    return test_random_below(seed, count) == 0;
}

static struct canvas *random_canvas(struct kit *kit, uint32_t *seed)
{
    struct canvas_params params;
    params.format =
        PICK(seed, VkFormat, VK_FORMAT_R32G32B32A32_SFLOAT, VK_FORMAT_R8G8B8A8_UNORM,
             VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_R16G16B16A16_SFLOAT, VK_FORMAT_R5G6B5_UNORM_PACK16);
    params.depth_format = PICK(seed, VkFormat, VK_FORMAT_UNDEFINED, VK_FORMAT_D16_UNORM,
                               VK_FORMAT_D32_SFLOAT, VK_FORMAT_D24_UNORM_S8_UINT);
    params.samples = PICK(seed, uint32_t, 1, 1, 2, 4);
    params.layers = PICK(seed, uint32_t, 1, 1, 2);
    struct canvas *canvas = canvas_create(kit, params);
    struct kit_rendering *pass = &canvas->rendering;
    pass->colors[0].clear.color = (VkClearColorValue){.float32 = {0.25f, 0.5f, 0.75f, 1}};
    canvas_begin(canvas, NULL); /* defines what lies outside the render area */
    canvas_end(canvas);

    if (one_in(seed, 2))
        pass->colors[0].load = pass->depth.load = pass->stencil.load = VK_ATTACHMENT_LOAD_OP_LOAD;
    if (one_in(seed, 3))
        pass->area = random_rect(seed);
    if (params.layers > 1 && one_in(seed, 2))
        pass->view_mask = 3;
    pass->tile_shading = !one_in(seed, 3);
    if (pass->tile_shading && one_in(seed, 2)) {
        pass->apron.width = test_random_below(seed, 9);
        pass->apron.height = test_random_below(seed, 9);
    }
    return canvas;
}

static const struct kit_pipeline *random_pipeline(const struct canvas *canvas,
                                                  VkPipelineCache cache, uint32_t *seed)
{
    static const VkStencilOpState stencil = {VK_STENCIL_OP_DECREMENT_AND_WRAP,
                                             VK_STENCIL_OP_INCREMENT_AND_WRAP,
                                             VK_STENCIL_OP_INVERT,
                                             VK_COMPARE_OP_NOT_EQUAL,
                                             3,
                                             0xff,
                                             3};
    const struct kit_rendering *pass = &canvas->rendering;
    struct kit_graphics_params params = {.cache = cache};
    params.fragment = one_in(seed, 2) ? &shade_frag : NULL;
    params.topology =
        PICK(seed, VkPrimitiveTopology, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,
             VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
             VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
             VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, VK_PRIMITIVE_TOPOLOGY_POINT_LIST);
    params.points = params.topology == VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    params.vertex = pass->layers > 1 && !pass->view_mask ? &spread_vert_layered : &spread_vert_flat;
    /* Tile shading allows neither stage. */
    if (!pass->tile_shading && pass->layers == 1 &&
        params.topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST) {
        params.geometry = one_in(seed, 2) ? &split_geom : NULL;
        params.patch_size = one_in(seed, 2) ? 3 : 0;
        params.control = params.patch_size ? &subdivide_tesc : NULL;
        params.evaluation = params.patch_size ? &subdivide_tese : NULL;
    }
    params.cull = PICK(seed, VkCullModeFlags, VK_CULL_MODE_NONE, VK_CULL_MODE_BACK_BIT);
    params.depth_clamp = one_in(seed, 4);
    params.sample_shading = one_in(seed, 4);
    params.alpha_to_coverage = one_in(seed, 6);
    params.blend[0] = one_in(seed, 2) ? &kit_blend_over : NULL;
    if (canvas->depth) {
        params.depth_test = PICK(seed, VkCompareOp, VK_COMPARE_OP_LESS, VK_COMPARE_OP_LESS_OR_EQUAL,
                                 VK_COMPARE_OP_LESS, VK_COMPARE_OP_GREATER, VK_COMPARE_OP_ALWAYS);
        params.depth_write = !one_in(seed, 4);
    }
    params.stencil = pass->stencil.image && one_in(seed, 2) ? &stencil : NULL;
    return canvas_pipeline(canvas, params);
}

/* Thousands of tiny primitives, which make many batches, or a few that are large and clipped. The
 * vertices wander, so that a batch touches only some of the tiles. */
static void random_draw(const struct canvas *canvas, uint32_t *seed)
{
    const uint32_t count = PICK(seed, uint32_t, 12, 12, 240, 4800);
    const float stride = count > 240 ? 2.0f : count > 12 ? 15.0f : 250.0f;
    struct vertex *vertices = kit_alloc(canvas->kit, count * sizeof(*vertices));
    float x = kit_random(seed, 0, WIDTH), y = kit_random(seed, 0, HEIGHT);
    for (uint32_t i = 0; i < count; i++) {
        x = fminf(fmaxf(x + kit_random(seed, -stride, stride), -stride), WIDTH + stride);
        y = fminf(fmaxf(y + kit_random(seed, -stride, stride), -stride), HEIGHT + stride);
        const float depth = kit_random(seed, -0.05f, 1.05f), w = kit_random(seed, 1, 3);
        vertices[i] = with_w(vertex_at(x, y, depth, random_color(seed)), w);
    }
    const VkRect2D scissor = one_in(seed, 3) ? random_rect(seed) : whole_canvas;
    vkCmdSetScissor(canvas->cmd, 0, 1, &scissor);
    canvas_bind_vertices(canvas, vertices, count);
    vkCmdDraw(canvas->cmd, count, PICK(seed, uint32_t, 1, 2), 0, 0);
}

static void random_clear(const struct canvas *canvas, uint32_t *seed)
{
    const VkRect2D area =
        canvas->rendering.area.extent.width ? canvas->rendering.area : whole_canvas;
    const VkClearRect rect = {intersect(random_rect(seed), area), 0, 1};
    VkClearAttachment clear = {.aspectMask = canvas->depth && one_in(seed, 2)
                                                 ? canvas->depth->aspects
                                                 : VK_IMAGE_ASPECT_COLOR_BIT};
    clear.clearValue.color.float32[0] = kit_random(seed, 0.5f, 1);
    if (rect.rect.extent.width && rect.rect.extent.height)
        vkCmdClearAttachments(canvas->cmd, 1, &clear, 1, &rect);
}

static VkQueryPool begin_query(struct kit *kit, VkCommandBuffer cmd, VkQueryType type)
{
    VkQueryPool pool = kit_query_pool(kit, type, 1, STATISTICS);
    vkResetQueryPool(kit->device, pool, 0, 1);
    vkCmdBeginQuery(cmd, pool, 0,
                    type == VK_QUERY_TYPE_OCCLUSION ? VK_QUERY_CONTROL_PRECISE_BIT : 0);
    return pool;
}

struct scene draw_random_scene(struct kit *kit, VkPipelineCache cache, uint32_t seed)
{
    seed = test_random(&seed);
    struct canvas *canvas = random_canvas(kit, &seed);
    const struct kit_pipeline *pipelines[PIPELINES];
    for (size_t i = 0; i < PIPELINES; i++)
        pipelines[i] = random_pipeline(canvas, cache, &seed);

    /* A per-tile draw counts once for each tile, so it would show the grid to a query. */
    const bool has_queries = one_in(&seed, 2);
    const bool has_blocks = canvas->rendering.tile_shading && !has_queries;
    VkCommandBuffer cmd = canvas->cmd = kit_begin(kit);
    VkQueryPool pools[2];
    for (size_t i = 0; i < 2 && has_queries; i++)
        pools[i] =
            begin_query(kit, cmd, i ? VK_QUERY_TYPE_PIPELINE_STATISTICS : VK_QUERY_TYPE_OCCLUSION);
    kit_cmd_begin_rendering(cmd, &canvas->rendering);
    for (uint32_t i = 0; i < COMMANDS; i++) {
        const bool per_tile = has_blocks && one_in(&seed, 3);
        if (one_in(&seed, 8))
            random_clear(canvas, &seed);
        if (canvas->rendering.tile_shading && one_in(&seed, 6))
            kit_cmd_tile_barrier(cmd);
        if (per_tile)
            kit_cmd_begin_per_tile(kit, cmd);
        kit_cmd_bind(cmd, pipelines[test_random_below(&seed, PIPELINES)]);
        random_draw(canvas, &seed);
        if (per_tile)
            kit_cmd_end_per_tile(kit, cmd);
    }
    vkCmdEndRendering(cmd);
    for (size_t i = 0; i < 2 && has_queries; i++)
        vkCmdEndQuery(cmd, pools[i], 0);
    kit_run(kit, cmd);

    struct scene scene = {.canvas = canvas};
    for (size_t i = 0; i < 2 && has_queries; i++) {
        const size_t size_B = (i ? SCENE_COUNTER_COUNT - 1 : 1) * sizeof(uint64_t);
        KIT_CHECK(vkGetQueryPoolResults(kit->device, pools[i], 0, 1, size_B, &scene.counters[i],
                                        size_B, VK_QUERY_RESULT_64_BIT));
    }
    return scene;
}
