/* Reads and writes by integer coordinates, in memory and on chip (rules A1, A2 and A5). */
#include "image_harness.h"

#include <string.h>

enum {
    WIDTH = 24,
    HEIGHT = 20,
    LAYERS = 2,
    SAMPLES = 2,
    SLICES = LAYERS * SAMPLES
};
enum {
    ORIGIN = 4,
    BLOCKS = 4,
    SLICE_TEXELS = BLOCKS * BLOCKS * 16
};

static const VkFormat formats[] = {VK_FORMAT_R8_UINT, VK_FORMAT_R32_UINT,
                                   VK_FORMAT_R32G32B32A32_UINT};

/* An image, perhaps with a part of it on chip, and what each word should hold. */
struct scene {
    struct test_image *image;
    const struct tp_format *format;
    struct tp_tile_plane plane;
    struct tp_tile_view tile;
    bool is_on_chip;
    uint32_t expected[SLICES][HEIGHT][WIDTH][4];
    _Alignas(64) uint8_t on_chip[SLICES * SLICE_TEXELS * 16 + 4];
};

static bool contains(struct tp_rect rect, int32_t x, int32_t y)
{
    return x >= rect.x0 && x < rect.x1 && y >= rect.y0 && y < rect.y1;
}

static void *word_at(struct scene *scene, uint32_t x, uint32_t y, uint32_t slice, uint32_t word)
{
    if (!scene->is_on_chip)
        return (uint32_t *)texel_at(scene->image, 0, x, y, slice) + word;
    uint32_t index = tp_tile_texel_index(BLOCKS, x - ORIGIN, y - ORIGIN);
    uint32_t size_B = scene->format->block_B;
    return &scene->on_chip[slice * scene->plane.slice_B + index / 16 * 16 * size_B +
                           index % 16 * TP_MIN(size_B, 4) + word * 64];
}

/* Gives every stored word a random value, or asserts that it still has the expected one. */
static void visit_words(struct scene *scene, uint32_t *seed)
{
    const struct tp_rect on_chip = {ORIGIN, ORIGIN, ORIGIN + 4 * BLOCKS, ORIGIN + 4 * BLOCKS};
    uint32_t word_B = TP_MIN(scene->format->block_B, 4);
    for (uint32_t i = 0; i < SLICES * HEIGHT * WIDTH * 4; i++) {
        uint32_t word = i % 4, x = i / 4 % WIDTH, y = i / 4 / WIDTH % HEIGHT;
        uint32_t slice = i / 4 / WIDTH / HEIGHT, *expected = &scene->expected[slice][y][x][word];
        if (word * 4 >= scene->format->block_B ||
            (scene->is_on_chip && !contains(on_chip, (int32_t)x, (int32_t)y)))
            continue;
        if (seed) {
            *expected = next_random(seed) & (uint32_t)tp_low_bits(word_B * 8);
            memcpy(word_at(scene, x, y, slice, word), expected, word_B);
        } else if (memcmp(word_at(scene, x, y, slice, word), expected, word_B) != 0) {
            fail_msg("word %u of (%u, %u) in slice %u is wrong", word, x, y, slice);
        }
    }
}

static struct scene *create_scene(VkFormat format, bool is_on_chip)
{
    static struct scene scene;
    scene.format = tp_format_get(format);
    scene.is_on_chip = is_on_chip;
    scene.image = create_image((struct tp_image_layout){.format = format,
                                                        .extent = {WIDTH, HEIGHT, 1},
                                                        .layer_count = LAYERS,
                                                        .sample_count = SAMPLES},
                               VK_IMAGE_VIEW_TYPE_2D_ARRAY);
    scene.plane = (struct tp_tile_plane){
        .texels = scene.on_chip,
        .subresource = scene.image->descriptor.view.subresource,
        .format = format,
        .aspect = VK_IMAGE_ASPECT_COLOR_BIT,
        .sample_count = SAMPLES,
        .slice_B = SLICE_TEXELS * scene.format->block_B,
    };
    const struct tp_rect whole = {0, 0, WIDTH, HEIGHT};
    scene.tile = (struct tp_tile_view){
        .planes = &scene.plane,
        .plane_count = is_on_chip,
        .layer_count = LAYERS,
        .origin_x = ORIGIN,
        .origin_y = ORIGIN,
        .blocks_per_row = BLOCKS,
        .readable = is_on_chip ? (struct tp_rect){6, 6, 18, 18} : whole,
        .writable = is_on_chip ? (struct tp_rect){8, 8, 16, 16} : whole,
    };
    visit_words(&scene, &(uint32_t){1});
    return &scene;
}

static struct test_access access_to(const struct scene *scene, enum tp_image_op_kind kind,
                                    bool in_quads)
{
    return (struct test_access){
        .op = {.kind = kind,
               .dim = TP_DIM_2D,
               .arrayed = true,
               .is_integer = true,
               .prefers_tile = true},
        .in_quads = in_quads,
        .integer_args =
            ARGS(COORD, 3) | ARGS(SAMPLE, 1) | (kind == TP_IMAGE_WRITE ? ARGS(TEXEL, 4) : 0),
        .image = scene->image,
        .tile = &scene->tile,
    };
}

/* A square of pixels in the order of a shader's lanes, often aligned, and sometimes outside. */
static void draw_positions(struct test_access *access, uint32_t *seed)
{
    int32_t corner[2], alignment = next_random(seed) % 2 ? 4 : 1;
    for (uint32_t i = 0; i < 2; i++)
        corner[i] = ((int32_t)(next_random(seed) % 28) - 4) / alignment * alignment;
    int32_t layer = (int32_t)(next_random(seed) % 7) / 3,
            sample = (int32_t)(next_random(seed) % 7) / 3;
    for (int32_t lane = 0; lane < 16; lane++) {
        int32_t pixel = access->in_quads ? (lane & 9) | (lane & 2) << 1 | (lane & 4) >> 1 : lane;
        access->args[TP_ARG_COORD].i[lane] = corner[0] + pixel % 4;
        access->args[TP_ARG_COORD + 1].i[lane] = corner[1] + pixel / 4;
        access->args[TP_ARG_COORD + 2].i[lane] = layer;
        access->args[TP_ARG_SAMPLE].i[lane] = sample;
    }
    if (next_random(seed) % 8 == 0)
        access->args[TP_ARG_COORD + next_random(seed) % 3].i[5] = INT32_MIN;
    access->inactive_lanes = next_random(seed) % 4 ? 0 : next_random(seed);
}

/* NULL outside `rect`, the layers or the samples. */
static uint32_t *expected_texel(struct scene *scene, const struct test_access *access, size_t lane,
                                struct tp_rect rect)
{
    int32_t x = access->args[TP_ARG_COORD].i[lane], y = access->args[TP_ARG_COORD + 1].i[lane];
    uint32_t layer = (uint32_t)access->args[TP_ARG_COORD + 2].i[lane];
    uint32_t sample = (uint32_t)access->args[TP_ARG_SAMPLE].i[lane];
    bool exists = contains(rect, x, y) && layer < LAYERS && sample < SAMPLES;
    return exists ? scene->expected[layer * SAMPLES + sample][y][x] : NULL;
}

static void check_scene(struct tp_jit *jit, struct scene *scene, bool in_quads)
{
    struct test_access read = access_to(scene, TP_IMAGE_READ, in_quads);
    struct test_access write = access_to(scene, TP_IMAGE_WRITE, in_quads);
    uint32_t word_count = (scene->format->block_B + 3u) / 4, seed = 2;
    uint32_t word_mask = (uint32_t)tp_low_bits(scene->format->channels[0].bits);
    uint32_t outside = scene->is_on_chip ? TP_POISON_WORD & word_mask : 0;

    for (uint32_t round = 0; round < 300; round++) {
        draw_positions(&write, &seed);
        TP_FOR_EACH_BIT (lane, 0xffff & ~write.inactive_lanes) {
            uint32_t *texel = expected_texel(scene, &write, lane, scene->tile.writable);
            for (uint32_t i = 0; i < word_count; i++) {
                uint32_t word = next_random(&seed) & word_mask;
                write.args[TP_ARG_TEXEL + i].i[lane] = (int32_t)word;
                if (texel)
                    texel[i] = word;
            }
        }
        run_access(jit, &write);

        draw_positions(&read, &seed);
        run_access(jit, &read);
        TP_FOR_EACH_BIT (lane, 0xffff & ~read.inactive_lanes) {
            const uint32_t *texel = expected_texel(scene, &read, lane, scene->tile.readable);
            for (uint32_t i = 0; i < 4; i++) {
                uint32_t expected = i >= word_count ? i == 3 : texel ? texel[i] : outside;
                assert_int_equal((uint32_t)read.results[i].i[lane], expected);
            }
        }
    }
    visit_words(scene, NULL);
    tp_code_release(&read.code);
    tp_code_release(&write.code);
    destroy_image(scene->image);
}

static void memory_is_read_and_written_only_inside_the_view(void **state)
{
    for (size_t i = 0; i < TP_ARRAY_SIZE(formats); i++)
        check_scene(*state, create_scene(formats[i], false), i % 2);
}

static void a_tile_is_read_with_its_apron_and_written_without(void **state)
{
    for (size_t i = 0; i < TP_ARRAY_SIZE(formats); i++)
        check_scene(*state, create_scene(formats[i], true), i % 2 == 0);
}

static void atomics_may_write_only_the_tile_proper(void **state)
{
    struct scene *scene = create_scene(VK_FORMAT_R32_UINT, true);
    struct test_access access = access_to(scene, TP_IMAGE_TEXEL_ADDRESS, false);
    uint32_t seed = 3;
    for (uint32_t round = 0; round < 100; round++) {
        draw_positions(&access, &seed);
        run_access(*state, &access);
        TP_FOR_EACH_BIT (lane, 0xffff & ~access.inactive_lanes) {
            uint64_t address =
                (uint64_t)access.results[1].i[lane] << 32 | (uint32_t)access.results[0].i[lane];
            const uint32_t *texel = expected_texel(scene, &access, lane, scene->tile.readable);
            assert_int_equal(*(const uint32_t *)address, texel ? *texel : TP_POISON_WORD);
            assert_int_equal(access.results[2].i[lane],
                             expected_texel(scene, &access, lane, scene->tile.writable) != NULL);
        }
    }
    tp_code_release(&access.code);
    destroy_image(scene->image);
}

static void a_null_descriptor_reads_zeros_and_has_no_size(void **state)
{
    static const struct test_image null_image;
    static const enum tp_image_op_kind kinds[] = {TP_IMAGE_READ, TP_IMAGE_QUERY_SIZE};
    for (size_t i = 0; i < TP_ARRAY_SIZE(kinds); i++) {
        struct test_access access = {
            .op = {.kind = kinds[i], .dim = TP_DIM_2D},
            .integer_args = ARGS(COORD, 2) | ARGS(LOD, 1),
            .image = &null_image,
        };
        run_access(*state, &access);
        for (uint32_t c = 0; c < 4; c++)
            assert_int_equal(access.results[c].i[0], 0);
        tp_code_release(&access.code);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(memory_is_read_and_written_only_inside_the_view),
        cmocka_unit_test(a_tile_is_read_with_its_apron_and_written_without),
        cmocka_unit_test(atomics_may_write_only_the_tile_proper),
        cmocka_unit_test(a_null_descriptor_reads_zeros_and_has_no_size),
    };
    return run_on_each_instruction_set(tests, TP_ARRAY_SIZE(tests));
}
