/* Copies, fills, clears and blits, each mirrored on an array in host memory. */
#include "test_values.h"

#include <string.h>

static const VkImageLayout general = VK_IMAGE_LAYOUT_GENERAL;

static uint8_t *random_bytes(struct kit *kit, uint32_t seed, size_t size_B)
{
    return (uint8_t *)test_random_words(kit, seed, size_B / 4 + 1);
}

static void buffer_copies_fills_and_updates(void **state)
{
    /* Large enough to be shared among threads, and no multiple of four. */
    const size_t size_B = (3 << 20) + 3;
    struct kit *kit = *state;
    const uint8_t *source = random_bytes(kit, 1, size_B);
    uint8_t *expected = random_bytes(kit, 2, size_B), update[40];
    const struct kit_buffer *from = kit_buffer_with(kit, source, size_B);
    const struct kit_buffer *to = kit_buffer_with(kit, expected, size_B);
    VkCommandBuffer cmd = kit_begin(kit);

    const VkBufferCopy copies[] = {{5, 1, 1}, {0, 7, 333}, {1001, 4096, 2 << 20}};
    vkCmdCopyBuffer(cmd, from->handle, to->handle, KIT_COUNT(copies), copies);
    for (size_t i = 0; i < KIT_COUNT(copies); i++)
        memcpy(&expected[copies[i].dstOffset], &source[copies[i].srcOffset], copies[i].size);

    const uint32_t pattern = 0x04030201;
    const size_t tail_B = size_B - 3 - 400000;
    vkCmdFillBuffer(cmd, to->handle, 400, 12, pattern);
    vkCmdFillBuffer(cmd, to->handle, tail_B, VK_WHOLE_SIZE, pattern);
    for (size_t at = 400; at + 4 <= size_B; at += 4) {
        if (at < 412 || at >= tail_B)
            memcpy(&expected[at], &pattern, sizeof(pattern));
    }

    /* The data is taken when the command is recorded. */
    memcpy(update, source, sizeof(update));
    vkCmdUpdateBuffer(cmd, to->handle, 500, sizeof(update), update);
    memcpy(&expected[500], update, sizeof(update));
    memset(update, 0, sizeof(update));

    kit_run(kit, cmd);
    assert_int_equal(memcmp(to->data, expected, size_B), 0);
}

enum {
    WIDTH = 77,
    HEIGHT = 45,
    SLICES = 4,
    LEVEL = 1,
    TEXELS = WIDTH * HEIGHT * SLICES
};

/* Level LEVEL of an image, of the size above. Its slices are layers or depth. */
struct mirror {
    const struct kit_image *image;
    VkImageAspectFlags aspect;
    size_t texel_B;
    uint8_t *bytes;
};

struct box {
    uint32_t first[3], size[3];
};

static struct mirror create_mirror(struct kit *kit, VkFormat format, VkImageAspectFlags aspect,
                                   bool volume, uint32_t *seed)
{
    const struct kit_image_params params = {.format = format,
                                            .width = WIDTH << LEVEL,
                                            .height = HEIGHT << LEVEL,
                                            .depth = volume ? SLICES << LEVEL : 0,
                                            .layers = volume ? 1 : SLICES,
                                            .levels = LEVEL + 2,
                                            .usage = VK_IMAGE_USAGE_TRANSFER_DST_BIT};
    struct mirror mirror = {kit_image(kit, &params), aspect, kit_texel_size_B(format, aspect),
                            NULL};
    mirror.bytes = random_bytes(kit, test_random(seed), TEXELS * mirror.texel_B);
    kit_write_image(kit, mirror.image, (struct kit_subresource){LEVEL, aspect}, mirror.bytes);
    return mirror;
}

static void assert_mirrored(struct kit *kit, const struct mirror *mirror)
{
    const uint8_t *bytes =
        kit_read_subresource(kit, mirror->image, (struct kit_subresource){LEVEL, mirror->aspect});
    for (size_t i = 0; i < TEXELS * mirror->texel_B; i++)
        assert_word(bytes[i], mirror->bytes[i], "format %d, texel %zu", mirror->image->format,
                    i / mirror->texel_B);
}

/* With a random size, unless `like` gives one. */
static struct box random_box(uint32_t *seed, const struct box *like)
{
    const uint32_t limits[3] = {WIDTH, HEIGHT, SLICES};
    struct box box;
    for (size_t axis = 0; axis < 3; axis++) {
        box.size[axis] = like ? like->size[axis] : 1 + test_random_below(seed, limits[axis]);
        box.first[axis] = test_random_below(seed, limits[axis] - box.size[axis] + 1);
    }
    return box;
}

static VkBufferImageCopy region_of(const struct mirror *mirror, struct box box)
{
    const bool volume = mirror->image->depth > 1;
    return (VkBufferImageCopy){.imageSubresource = {mirror->aspect, LEVEL,
                                                    volume ? 0 : box.first[2],
                                                    volume ? 1 : box.size[2]},
                               .imageOffset = {(int32_t)box.first[0], (int32_t)box.first[1],
                                               volume ? (int32_t)box.first[2] : 0},
                               .imageExtent = {box.size[0], box.size[1], volume ? box.size[2] : 1}};
}

/* Rows of texels in host memory. */
struct rows {
    uint8_t *first;
    size_t length, per_slice;
};

static struct rows rows_of(const struct mirror *mirror, struct box box)
{
    const size_t first = (box.first[2] * HEIGHT + box.first[1]) * WIDTH + box.first[0];
    return (struct rows){&mirror->bytes[first * mirror->texel_B], WIDTH, HEIGHT};
}

static void copy_rows(struct rows to, struct rows from, const uint32_t size[3], size_t texel_B)
{
    for (size_t z = 0; z < size[2]; z++) {
        for (size_t y = 0; y < size[1]; y++)
            memcpy(&to.first[(z * to.per_slice + y) * to.length * texel_B],
                   &from.first[(z * from.per_slice + y) * from.length * texel_B],
                   size[0] * texel_B);
    }
}

/* A box goes from one image to the other, and then another by way of a padded buffer. */
static void copy_boxes(struct kit *kit, const struct mirror *from, const struct mirror *to,
                       uint32_t *seed)
{
    const size_t texel_B = from->texel_B;
    struct box source = random_box(seed, NULL), target = random_box(seed, &source);
    VkBufferImageCopy out = region_of(from, source), in = region_of(to, target);
    const VkImageCopy copy = {out.imageSubresource, out.imageOffset, in.imageSubresource,
                              in.imageOffset,
                              to->image->depth > 1 ? in.imageExtent : out.imageExtent};
    VkCommandBuffer cmd = kit_begin(kit);
    vkCmdCopyImage(cmd, from->image->handle, general, to->image->handle, general, 1, &copy);
    copy_rows(rows_of(to, target), rows_of(from, source), source.size, texel_B);

    source = random_box(seed, NULL);
    target = random_box(seed, &source);
    out = region_of(from, source);
    in = region_of(to, target);
    out.bufferOffset = in.bufferOffset = 4 * texel_B;
    out.bufferRowLength = in.bufferRowLength = source.size[0] + 3;
    out.bufferImageHeight = in.bufferImageHeight = source.size[1] + 1;
    const size_t size_B = 2 * texel_B * TEXELS;
    uint8_t *expected = random_bytes(kit, 3, size_B);
    const struct kit_buffer *buffer = kit_buffer_with(kit, expected, size_B);
    vkCmdCopyImageToBuffer(cmd, from->image->handle, general, buffer->handle, 1, &out);
    kit_cmd_barrier(cmd);
    vkCmdCopyBufferToImage(cmd, buffer->handle, to->image->handle, general, 1, &in);
    kit_run(kit, cmd);

    const struct rows padded = {&expected[in.bufferOffset], in.bufferRowLength,
                                in.bufferImageHeight};
    copy_rows(padded, rows_of(from, source), source.size, texel_B);
    copy_rows(rows_of(to, target), padded, source.size, texel_B);
    assert_int_equal(memcmp(buffer->data, expected, size_B), 0);
}

static void image_copies(void **state)
{
    static const struct {
        VkFormat from, to;
        VkImageAspectFlags aspect;
        bool from_volume, to_volume;
    } cases[] = {
        {VK_FORMAT_R8_UNORM, VK_FORMAT_R8_SINT, VK_IMAGE_ASPECT_COLOR_BIT, false, false},
        {VK_FORMAT_R8G8_UINT, VK_FORMAT_R5G6B5_UNORM_PACK16, VK_IMAGE_ASPECT_COLOR_BIT, true, true},
        {VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_R32_UINT, VK_IMAGE_ASPECT_COLOR_BIT, false, true},
        {VK_FORMAT_R32G32_UINT, VK_FORMAT_R16G16B16A16_UINT, VK_IMAGE_ASPECT_COLOR_BIT, true,
         false},
        {VK_FORMAT_R32G32B32A32_UINT, VK_FORMAT_R32G32B32A32_SINT, VK_IMAGE_ASPECT_COLOR_BIT, false,
         false},
        {VK_FORMAT_D16_UNORM, VK_FORMAT_D16_UNORM, VK_IMAGE_ASPECT_DEPTH_BIT, false, false},
        {VK_FORMAT_D32_SFLOAT_S8_UINT, VK_FORMAT_D32_SFLOAT_S8_UINT, VK_IMAGE_ASPECT_STENCIL_BIT,
         false, false},
    };
    uint32_t seed = 1;
    for (size_t c = 0; c < KIT_COUNT(cases); c++) {
        const struct mirror from =
            create_mirror(*state, cases[c].from, cases[c].aspect, cases[c].from_volume, &seed);
        const struct mirror to =
            create_mirror(*state, cases[c].to, cases[c].aspect, cases[c].to_volume, &seed);
        for (int round = 0; round < 5; round++)
            copy_boxes(*state, &from, &to, &seed);
        assert_mirrored(*state, &to);
    }
}

static void clears_reach_only_their_subresources(void **state)
{
    static const struct {
        VkFormat format;
        VkImageAspectFlags aspect;
        VkClearValue value;
        uint32_t texel[2];
    } cases[] = {
        {VK_FORMAT_B8G8R8A8_UNORM,
         VK_IMAGE_ASPECT_COLOR_BIT,
         {{{2, 0.2f, -1, 0.6f}}},
         {0x99ff3300}},
        {VK_FORMAT_R8G8B8A8_SRGB,
         VK_IMAGE_ASPECT_COLOR_BIT,
         {{{0.2158605f, 1, 0, 0.2f}}},
         {0x3300ff80}},
        {VK_FORMAT_R5G6B5_UNORM_PACK16, VK_IMAGE_ASPECT_COLOR_BIT, {{{1, 0, 1}}}, {0xf81f}},
        {VK_FORMAT_R16G16B16A16_SFLOAT,
         VK_IMAGE_ASPECT_COLOR_BIT,
         {{{1, -2, 0.5f, 0}}},
         {0xc0003c00, 0x3800}},
        {VK_FORMAT_R16G16_SINT, VK_IMAGE_ASPECT_COLOR_BIT, {.color.int32 = {-2, 7}}, {0x0007fffe}},
        {VK_FORMAT_D16_UNORM, VK_IMAGE_ASPECT_DEPTH_BIT, {.depthStencil = {0.2f, 0}}, {0x3333}},
        {VK_FORMAT_D24_UNORM_S8_UINT,
         VK_IMAGE_ASPECT_STENCIL_BIT,
         {.depthStencil = {1, 0x5a}},
         {0x5a}},
    };
    uint32_t seed = 2;
    for (size_t c = 0; c < KIT_COUNT(cases); c++) {
        const VkImageAspectFlags aspect = cases[c].aspect;
        const struct mirror mirror = create_mirror(*state, cases[c].format, aspect, false, &seed);
        const VkImageSubresourceRange ranges[] = {
            {aspect, 0, 1, 0, SLICES},
            {aspect, LEVEL + 1, 1, 0, 1},
            {aspect, LEVEL, VK_REMAINING_MIP_LEVELS, 2, VK_REMAINING_ARRAY_LAYERS}};
        VkCommandBuffer cmd = kit_begin(*state);
        if (aspect == VK_IMAGE_ASPECT_COLOR_BIT)
            vkCmdClearColorImage(cmd, mirror.image->handle, general, &cases[c].value.color, 3,
                                 ranges);
        else
            vkCmdClearDepthStencilImage(cmd, mirror.image->handle, general,
                                        &cases[c].value.depthStencil, 3, ranges);
        kit_run(*state, cmd);

        for (size_t i = (size_t)2 * WIDTH * HEIGHT; i < TEXELS; i++)
            memcpy(&mirror.bytes[i * mirror.texel_B], cases[c].texel, mirror.texel_B);
        assert_mirrored(*state, &mirror);
    }
}

struct blit {
    const char *name;
    VkFormat format;
    VkFilter filter;
    int32_t from[2][2], to[2][2]; /* two corners each */
};

static double source_texel(const struct blit *blit, const uint8_t *texels, double x, double y,
                           size_t k)
{
    const size_t at =
        (size_t)test_clamp(y, 0, HEIGHT - 1) * WIDTH + (size_t)test_clamp(x, 0, WIDTH - 1);
    const double value = texels[4 * at + k] / 255.0;
    return blit->format == VK_FORMAT_R8G8B8A8_SRGB && k < 3 ? test_srgb_to_linear(value) : value;
}

/* Zero outside the target rectangle. */
static double blitted(const struct blit *blit, const uint8_t *texels, const uint32_t pixel[2],
                      size_t k)
{
    double at[2];
    for (size_t axis = 0; axis < 2; axis++) {
        const double t =
            (pixel[axis] + 0.5 - blit->to[0][axis]) / (blit->to[1][axis] - blit->to[0][axis]);
        if (t < 0 || t > 1)
            return 0;
        at[axis] = blit->from[0][axis] + t * (blit->from[1][axis] - blit->from[0][axis]);
    }
    if (blit->filter == VK_FILTER_NEAREST)
        return source_texel(blit, texels, at[0], at[1], k);

    double sum = 0;
    for (int corner = 0; corner < 4; corner++) {
        const double x = floor(at[0] - 0.5) + (corner & 1), y = floor(at[1] - 0.5) + (corner >> 1);
        sum += (1 - fabs(at[0] - 0.5 - x)) * (1 - fabs(at[1] - 0.5 - y)) *
               source_texel(blit, texels, x, y, k);
    }
    return sum;
}

static void blits_scale_mirror_and_convert(void **state)
{
    static const struct blit blits[] = {
        {"whole",
         VK_FORMAT_R8G8B8A8_SRGB,
         VK_FILTER_NEAREST,
         {{0, 0}, {WIDTH, HEIGHT}},
         {{0, 0}, {WIDTH, HEIGHT}}},
        {"enlarged",
         VK_FORMAT_R8G8B8A8_UNORM,
         VK_FILTER_NEAREST,
         {{3, 4}, {20, 13}},
         {{5, 40}, {73, 13}}},
        {"shrunk",
         VK_FORMAT_R8G8B8A8_UNORM,
         VK_FILTER_NEAREST,
         {{75, 0}, {0, 45}},
         {{1, 2}, {26, 11}}},
        {"filtered up",
         VK_FORMAT_R8G8B8A8_UNORM,
         VK_FILTER_LINEAR,
         {{60, 0}, {WIDTH, 11}},
         {{70, 3}, {2, 44}}},
        {"filtered down",
         VK_FORMAT_R8G8B8A8_SRGB,
         VK_FILTER_LINEAR,
         {{0, 0}, {WIDTH, HEIGHT}},
         {{0, 0}, {38, 22}}},
    };
    struct kit *kit = *state;
    const uint8_t *texels = random_bytes(kit, 4, (size_t)4 * WIDTH * HEIGHT);
    for (const struct blit *b = blits; b < blits + KIT_COUNT(blits); b++) {
        struct kit_image_params params = {
            .format = b->format, .width = WIDTH, .height = HEIGHT, .data = texels};
        const struct kit_image *from = kit_image(kit, &params);
        params.format = VK_FORMAT_R32G32B32A32_SFLOAT;
        params.data = kit_alloc(kit, sizeof(float[WIDTH * HEIGHT][4]));
        const struct kit_image *to = kit_image(kit, &params);

        const VkImageSubresourceLayers layer = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
        VkImageBlit region = {.srcSubresource = layer, .dstSubresource = layer};
        for (int32_t i = 0; i < 2; i++) {
            region.srcOffsets[i] = (VkOffset3D){b->from[i][0], b->from[i][1], i};
            region.dstOffsets[i] = (VkOffset3D){b->to[i][0], b->to[i][1], i};
        }
        VkCommandBuffer cmd = kit_begin(kit);
        vkCmdBlitImage(cmd, from->handle, general, to->handle, general, 1, &region, b->filter);
        kit_run(kit, cmd);

        const float *actual = kit_read_image(kit, to);
        for (uint32_t i = 0; i < 4 * WIDTH * HEIGHT; i++) {
            const uint32_t pixel[2] = {i / 4 % WIDTH, i / 4 / WIDTH};
            assert_near(actual[i], blitted(b, texels, pixel, i % 4), 0.01, "%s at (%u, %u)",
                        b->name, pixel[0], pixel[1]);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(buffer_copies_fills_and_updates),
        KIT_TEST(image_copies),
        KIT_TEST(clears_reach_only_their_subresources),
        KIT_TEST(blits_scale_mirror_and_convert),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
