/* The draw commands, and what the vertex shader receives from them. */
#include "canvas.h"

#include <string.h>

#include "attributes.vert.h"
#include "draw_ids.vert.h"

enum draw_kind {
    DIRECT,
    INDIRECT,
    COUNTED /* by a buffer that leaves out the last draw */
};

/* As non-indexed draws, they start at `firstIndex`. */
static const VkDrawIndexedIndirectCommand draws[] = {
    {70, 1, 0, 0, 0}, {3, 40, 100, 9, 5},    {0, 3, 0, 0, 0},
    {5, 0, 0, 0, 0},  {33, 7, 150, -20, 60}, {17, 2, 8, 3, 90},
};

/* Vertex v of instance i is a point on pixel (v, i). */
static void bind_points(const struct canvas *canvas)
{
    struct vertex vertices[WIDTH];
    float shifts[HEIGHT];
    uint16_t indices[WIDTH];
    for (uint32_t i = 0; i < WIDTH; i++) {
        vertices[i] = vertex_at(i + 0.5, 0.5, 0, gray(0));
        indices[i] = (uint16_t)(i ^ 5);
    }
    for (uint32_t i = 0; i < HEIGHT; i++)
        shifts[i] = 2.0f * (float)i / HEIGHT;
    canvas_bind_vertices(canvas, vertices, WIDTH);
    vkCmdBindVertexBuffers(canvas->cmd, 1, 1,
                           &kit_buffer_with(canvas->kit, shifts, sizeof(shifts))->handle,
                           &(VkDeviceSize){0});
    vkCmdBindIndexBuffer(canvas->cmd,
                         kit_buffer_with(canvas->kit, indices, sizeof(indices))->handle, 0,
                         VK_INDEX_TYPE_UINT16);
}

static void record_draws(const struct canvas *canvas, enum draw_kind kind, bool indexed)
{
    struct {
        uint32_t count;
        VkDrawIndexedIndirectCommand draws[KIT_COUNT(draws)];
    } indirect = {.count = KIT_COUNT(draws) - 1};
    VkCommandBuffer cmd = canvas->cmd;
    for (size_t i = 0; i < KIT_COUNT(draws); i++) {
        const VkDrawIndexedIndirectCommand d = indirect.draws[i] = draws[i];
        const VkDrawIndirectCommand plain = {d.indexCount, d.instanceCount, d.firstIndex,
                                             d.firstInstance};
        if (!indexed)
            memcpy(&indirect.draws[i], &plain, sizeof(plain));
        if (kind == DIRECT && indexed)
            vkCmdDrawIndexed(cmd, d.indexCount, d.instanceCount, d.firstIndex, d.vertexOffset,
                             d.firstInstance);
        else if (kind == DIRECT)
            vkCmdDraw(cmd, d.indexCount, d.instanceCount, d.firstIndex, d.firstInstance);
    }

    VkBuffer buffer = kit_buffer_with(canvas->kit, &indirect, sizeof(indirect))->handle;
    const uint32_t offset_B = sizeof(indirect.count), count = KIT_COUNT(draws),
                   stride_B = sizeof(*draws);
    if (kind == INDIRECT)
        (indexed ? vkCmdDrawIndexedIndirect : vkCmdDrawIndirect)(cmd, buffer, offset_B, count,
                                                                 stride_B);
    else if (kind == COUNTED)
        (indexed ? vkCmdDrawIndexedIndirectCount
                 : vkCmdDrawIndirectCount)(cmd, buffer, offset_B, buffer, 0, count, stride_B);
}

static void expect_draws(struct color *picture, enum draw_kind kind, bool indexed)
{
    for (uint32_t id = 0; id < KIT_COUNT(draws) - (kind == COUNTED); id++) {
        const VkDrawIndexedIndirectCommand *draw = &draws[id];
        const int32_t base = indexed ? draw->vertexOffset : (int32_t)draw->firstIndex;
        for (uint32_t i = 0; i < draw->indexCount * draw->instanceCount; i++) {
            const uint32_t at = draw->firstIndex + i % draw->indexCount;
            const uint32_t vertex = indexed ? (at ^ 5) + base : at;
            const uint32_t instance = draw->firstInstance + i / draw->indexCount;
            color_add(&picture[instance * WIDTH + vertex],
                      (struct color){{(float)vertex + 1, (float)instance,
                                      (float)base * 100 + (float)draw->firstInstance,
                                      kind == DIRECT ? 0 : (float)id}});
        }
    }
}

static void instanced_indexed_and_indirect_draws(void **state)
{
    static const char *const names[][2] = {
        {"direct", "indexed"}, {"indirect", "indexed indirect"}, {"counted", "indexed counted"}};
    struct canvas *canvas = canvas_create(*state, (struct canvas_params){0});
    const struct kit_pipeline *pipeline = canvas_pipeline(
        canvas, (struct kit_graphics_params){
                    .vertex = &draw_ids_vert,
                    .points = true,
                    .attributes[2] = {.format = VK_FORMAT_R32_SFLOAT, .per_instance = true},
                    .instance_stride_B = sizeof(float),
                    .blend = {&kit_blend_add}});
    for (enum draw_kind kind = DIRECT; kind <= COUNTED; kind++) {
        for (int indexed = 0; indexed < 2; indexed++) {
            canvas_begin(canvas, pipeline);
            bind_points(canvas);
            record_draws(canvas, kind, indexed);
            canvas_end(canvas);
            struct color *expected = canvas_blank(canvas);
            expect_draws(expected, kind, indexed);
            assert_canvas(canvas, expected, 0, names[kind][indexed]);
        }
    }
}

enum encoding {
    UNORM,
    SNORM,
    UNSIGNED,
    SIGNED,
    FLOAT
};

/* In the order of attributes.vert. Components are listed from the lowest bit up. */
static const struct vertex_format {
    VkFormat format;
    enum encoding encoding;
    uint32_t bits[4];
    bool swaps_red_and_blue;
} formats[] = {
    {VK_FORMAT_R32G32B32_SFLOAT, FLOAT, {32, 32, 32}, false},
    {VK_FORMAT_R32_SFLOAT, FLOAT, {32}, false},
    {VK_FORMAT_R16G16B16A16_SFLOAT, FLOAT, {16, 16, 16, 16}, false},
    {VK_FORMAT_R8G8B8A8_UNORM, UNORM, {8, 8, 8, 8}, false},
    {VK_FORMAT_B8G8R8A8_UNORM, UNORM, {8, 8, 8, 8}, true},
    {VK_FORMAT_R8G8B8_SNORM, SNORM, {8, 8, 8}, false},
    {VK_FORMAT_R16G16_SNORM, SNORM, {16, 16}, false},
    {VK_FORMAT_R16G16B16_SSCALED, SIGNED, {16, 16, 16}, false},
    {VK_FORMAT_A2B10G10R10_UNORM_PACK32, UNORM, {10, 10, 10, 2}, false},
    {VK_FORMAT_A2R10G10B10_SNORM_PACK32, SNORM, {10, 10, 10, 2}, true},
    {VK_FORMAT_R8_UINT, UNSIGNED, {8}, false},
    {VK_FORMAT_R32G32B32A32_UINT, UNSIGNED, {32, 32, 32, 32}, false},
    {VK_FORMAT_R8G8_SINT, SIGNED, {8, 8}, false},
    {VK_FORMAT_R16G16B16A16_SINT, SIGNED, {16, 16, 16, 16}, false},
};

static double decode(const struct vertex_format *format, const uint32_t *words, uint32_t component)
{
    if (format->swaps_red_and_blue && component % 2 == 0)
        component ^= 2;
    const uint32_t bits = format->bits[component], first = component * format->bits[0];
    if (!bits)
        return component == 3;

    const uint32_t top_aligned = words[first / 32] >> first % 32 << (32 - bits);
    const uint32_t raw = top_aligned >> (32 - bits);
    const int32_t signed_raw = (int32_t)top_aligned >> (32 - bits);
    switch (format->encoding) {
    case UNORM:
        return raw / (exp2(bits) - 1);
    case SNORM:
        return fmax(signed_raw / (exp2(bits - 1) - 1), -1);
    case UNSIGNED:
        return raw;
    case SIGNED:
        return signed_raw;
    default:
        return bits == 16 ? kit_half_to_float(raw) : test_float_from(raw);
    }
}

static void vertex_formats(void **state)
{
    enum {
        VERTICES = 77,
        STRIDE = KIT_COUNT(formats) + 3 /* words; the attributes overlap */
    };
    struct kit *kit = *state;
    uint32_t *words = test_random_words(kit, 1, (size_t)VERTICES * STRIDE);
    /* Floats of either size must be finite. */
    for (size_t i = 0; i < (size_t)VERTICES * STRIDE; i++)
        words[i] &= i % STRIDE < 4 ? 0xbfffbfff : UINT32_MAX;
    const struct kit_buffer *vertices =
        kit_buffer_with(kit, words, sizeof(*words) * VERTICES * STRIDE);
    const struct kit_buffer *fetched =
        kit_buffer_with(kit, NULL, sizeof(struct color) * VERTICES * KIT_COUNT(formats));

    const struct kit_rendering rendering = {.extent = {1, 1}};
    struct kit_graphics_params params = {.vertex = &attributes_vert,
                                         .sets = {KIT_SET(kit, KIT_STORAGE_BUFFER(fetched))},
                                         .rendering = &rendering,
                                         .vertex_stride_B = STRIDE * sizeof(*words),
                                         .points = true,
                                         .rasterizer_discard = true};
    for (uint32_t f = 0; f < KIT_COUNT(formats); f++)
        params.attributes[f] = (struct kit_attribute){formats[f].format, f * sizeof(*words), false};
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_begin_rendering(cmd, &rendering);
    kit_cmd_bind(cmd, kit_graphics(kit, &params));
    vkCmdBindVertexBuffers(cmd, 0, 1, &vertices->handle, &(VkDeviceSize){0});
    vkCmdDraw(cmd, VERTICES, 1, 0, 0);
    vkCmdEndRendering(cmd);
    kit_run(kit, cmd);

    const struct color *actual = fetched->data;
    for (uint32_t i = 0; i < VERTICES * KIT_COUNT(formats); i++) {
        const uint32_t vertex = i / KIT_COUNT(formats), f = i % KIT_COUNT(formats);
        for (uint32_t k = 0; k < 4; k++) {
            const double expected = decode(&formats[f], &words[vertex * STRIDE + f], k);
            assert_near(actual[i].at[k], expected, 1e-6 * fmax(1, fabs(expected)),
                        "format %d, vertex %u, component %u", formats[f].format, vertex, k);
        }
    }
}

/* The specification allows zeros or any vertex of the buffer. Zeros fall outside the scissor. */
static void vertices_out_of_bounds_are_harmless(void **state)
{
    (void)state;
    struct kit *kit = test_kit(&(struct kit_options){.robust = true});
    static const uint32_t indices[] = {0, 2, 1000, 1 << 26, 1 << 27, INT32_MAX, UINT32_MAX - 1, 1};
    struct canvas *canvas = canvas_create(kit, (struct canvas_params){0});
    const struct vertex vertices[] = {vertex_at(3.5, 0.5, 0, gray(1)),
                                      vertex_at(7.5, 0.5, 0, gray(1))};
    VkCommandBuffer cmd =
        canvas_begin(canvas, canvas_pipeline(canvas, (struct kit_graphics_params){.points = true}));
    canvas_bind_vertices(canvas, vertices, KIT_COUNT(vertices));
    vkCmdBindIndexBuffer(cmd, kit_buffer_with(kit, indices, sizeof(indices))->handle, 0,
                         VK_INDEX_TYPE_UINT32);
    vkCmdSetScissor(cmd, 0, 1, &(VkRect2D){.extent = {WIDTH, HEIGHT / 2 - 1}});
    vkCmdDrawIndexed(cmd, KIT_COUNT(indices), 1, 0, 0, 0);
    canvas_end(canvas);

    struct color *expected = canvas_blank(canvas);
    expected[3] = expected[7] = gray(1);
    assert_canvas(canvas, expected, 0, "the points");
    test_finish(kit);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(instanced_indexed_and_indirect_draws),
        KIT_TEST(vertex_formats),
        cmocka_unit_test(vertices_out_of_bounds_are_harmless),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
