#include "scene.h"

#include "mesh.frag.h"
#include "mesh.vert.h"

/* A tube along a knot, of 2 * 2500 * 200 triangles. */
enum {
    RINGS = 2500,
    SIDES = 200
};

struct vertex {
    struct vec3 position, normal;
    float u, v;
};

static struct vec3 knot(float turns)
{
    const float angle = 2 * KIT_PI * turns, radius = 2.0f + 0.8f * cosf(5 * angle);
    return vec3(1.7f * radius * cosf(2 * angle), radius * sinf(2 * angle), 1.2f * sinf(5 * angle));
}

static struct vertex tube_vertex(float u, float v)
{
    const struct vec3 middle = knot(u);
    const struct vec3 ahead = vec3_normalize(vec3_sub(knot(u + 0.001f), knot(u - 0.001f)));
    const struct vec3 side = vec3_normalize(vec3_cross(ahead, vec3(0, 0, 1)));
    const struct vec3 inward = vec3_sub(vec3_scale(side, cosf(2 * KIT_PI * v)),
                                        vec3_scale(vec3_cross(ahead, side), sinf(2 * KIT_PI * v)));
    return (struct vertex){vec3_sub(middle, vec3_scale(inward, 0.6f)), vec3_scale(inward, -1),
                           16 * u, v};
}

static const struct kit_buffer *create_vertices(struct kit *kit, uint32_t rings)
{
    const struct kit_buffer *buffer =
        kit_buffer_with(kit, NULL, sizeof(struct vertex) * (rings + 1) * (SIDES + 1));
    struct vertex *next = buffer->data;
    for (uint32_t ring = 0; ring <= rings; ring++) {
        for (int side = 0; side <= SIDES; side++)
            *next++ = tube_vertex((float)ring / (float)rings, (float)side / SIDES);
    }
    return buffer;
}

static const struct kit_buffer *create_indices(struct kit *kit, uint32_t rings)
{
    static const uint32_t quad[] = {0, 1, SIDES + 1, SIDES + 1, 1, SIDES + 2};
    const struct kit_buffer *buffer = kit_buffer_with(kit, NULL, sizeof(quad) * rings * SIDES);
    uint32_t *next = buffer->data;
    for (uint32_t i = 0; i < rings * SIDES; i++) {
        for (size_t corner = 0; corner < KIT_COUNT(quad); corner++)
            *next++ = i / SIDES * (SIDES + 1) + i % SIDES + quad[corner];
    }
    return buffer;
}

static struct bench_output record_tube(struct kit *kit, VkCommandBuffer cmd, uint32_t rings)
{
    const struct kit_rendering pass = {
        .colors = {bench_attachment(kit, VK_FORMAT_R8G8B8A8_UNORM)},
        .depth = bench_depth(kit, VK_SAMPLE_COUNT_1_BIT),
    };
    const struct kit_graphics_params params = {
        .vertex = &mesh_vert,
        .fragment = &mesh_frag,
        .sets = {KIT_SET(kit, bench_texture(kit, VK_FORMAT_R8G8B8A8_UNORM))},
        .rendering = &pass,
        .attributes =
            {
                {VK_FORMAT_R32G32B32_SFLOAT, offsetof(struct vertex, position), false},
                {VK_FORMAT_R32G32B32_SFLOAT, offsetof(struct vertex, normal), false},
                {VK_FORMAT_R32G32_SFLOAT, offsetof(struct vertex, u), false},
            },
        .vertex_stride_B = sizeof(struct vertex),
        .cull = VK_CULL_MODE_BACK_BIT,
        .front_face = VK_FRONT_FACE_CLOCKWISE,
        .depth_test = VK_COMPARE_OP_LESS,
        .depth_write = true,
    };
    const struct kit_pipeline *pipeline = kit_graphics(kit, &params);

    /* By columns: a perspective from 10 units before the knot, with depth from 5 to 15. */
    const float zoom = 2.8f, aspect = (float)BENCH_WIDTH / BENCH_HEIGHT;
    const float projection[4][4] = {
        {zoom / aspect, 0, 0, 0}, {0, zoom, 0, 0}, {0, 0, 1.5f, 1}, {0, 0, 7.5f, 10}};

    kit_cmd_begin_rendering(cmd, &pass);
    kit_cmd_bind(cmd, pipeline);
    kit_cmd_push(cmd, pipeline, projection, sizeof(projection));
    vkCmdBindVertexBuffers(cmd, 0, 1, &create_vertices(kit, rings)->handle, &(VkDeviceSize){0});
    vkCmdBindIndexBuffer(cmd, create_indices(kit, rings)->handle, 0, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(cmd, 6 * rings * SIDES, 1, 0, 0, 0);
    vkCmdEndRendering(cmd);
    return (struct bench_output){.image = pass.colors[0].image};
}

static struct bench_output record(struct kit *kit, VkCommandBuffer cmd)
{
    return record_tube(kit, cmd, RINGS);
}

static struct bench_output record_grown(struct kit *kit, VkCommandBuffer cmd)
{
    return record_tube(kit, cmd, BENCH_GROWTH * RINGS);
}

const struct bench_scene bench_mesh = {
    .name = "mesh",
    .summary = "a textured, lit mesh of a million triangles",
    .record = record,
    .record_grown = record_grown,
    /* Filtering precision, and pixels on silhouettes. */
    .tolerance = 6,
    .outlier_share = 0.002,
};
