/* Passes with many times the geometry that TILEPIPE_BIN_LIMIT allows. */
#include "test_values.h"

#include <stdlib.h>
#include <sys/resource.h>

#include "count.comp.h"
#include "show_count.frag.h"
#include "slivers.vert.h"
#include "specks.tesc.h"
#include "specks.tese.h"
#include "specks.vert.h"

/* Kept whole, the geometry of any test here takes over 32 MiB, and most over 100. */
enum {
    SIZE = 128,
    TILE_SIZE = 64,
    TILE_COUNT = 4,
    COATS = 16,
    SPECKS = COATS * SIZE * SIZE,
    PATCHES = 128,
    ALLOWED_GROWTH_KiB = 24 << 10,
};

/* As in counts.glsl. */
struct counts {
    uint32_t dispatches, vertices;
};

struct rig {
    struct kit *kit;
    struct kit_rendering pass;
    const struct kit_set *set;
    struct counts *counts;
};

static struct rig create_rig(uint32_t size, bool tile_shading)
{
    struct kit *kit = test_kit_with(
        (struct test_settings){.tile_size = "64x64", .threads = "1", .bin_limit = "4"});
    const struct kit_buffer *counts = kit_buffer_with(kit, NULL, sizeof(struct counts));
    const struct kit_image_params image = {
        .format = VK_FORMAT_R16_SFLOAT, .width = size, .height = size};
    return (struct rig){
        kit,
        {.colors = {{kit_image(kit, &image), .load = VK_ATTACHMENT_LOAD_OP_CLEAR}},
         .tile_shading = tile_shading},
        KIT_SET(kit, KIT_STORAGE_BUFFER(counts)),
        counts->data,
    };
}

static const struct kit_pipeline *adding_pipeline(const struct rig *rig,
                                                  const struct kit_shader *vertex, bool tessellates)
{
    return kit_graphics(
        rig->kit, &(struct kit_graphics_params){.vertex = vertex,
                                                .control = tessellates ? &specks_tesc : NULL,
                                                .evaluation = tessellates ? &specks_tese : NULL,
                                                .patch_size = tessellates ? 3 : 0,
                                                .fragment = &show_count_frag,
                                                .sets = {rig->set},
                                                .constants = KIT_CONSTANTS(SIZE),
                                                .rendering = &rig->pass,
                                                .blend = {&kit_blend_add}});
}

static long peak_KiB(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

static void assert_bounded(long peak_before_KiB)
{
    assert_in_range(peak_KiB() - peak_before_KiB, 0, ALLOWED_GROWTH_KiB);
}

static void count_tile(const struct rig *rig, VkCommandBuffer cmd, const struct kit_pipeline *count)
{
    kit_cmd_tile_barrier(cmd);
    kit_cmd_begin_per_tile(rig->kit, cmd);
    kit_cmd_bind(cmd, count);
    vkCmdDispatch(cmd, 1, 1, 1);
    kit_cmd_end_per_tile(rig->kit, cmd);
    kit_cmd_tile_barrier(cmd);
}

struct heavy_pass {
    bool tile_shading, per_tile, tessellates, counts_vertices, lacks_disk;
};

/* Under tile shading, a per-tile dispatch counts before the draw and another after it. */
static void run_pass(const struct rig *rig, struct heavy_pass heavy,
                     const struct kit_pipeline *draw, const struct kit_pipeline *count,
                     uint32_t instances)
{
    *rig->counts = (struct counts){0};
    VkCommandBuffer cmd = kit_begin(rig->kit);
    kit_cmd_begin_rendering(cmd, &rig->pass);
    if (heavy.tile_shading)
        count_tile(rig, cmd, count);
    if (heavy.per_tile)
        kit_cmd_begin_per_tile(rig->kit, cmd);
    kit_cmd_bind(cmd, draw);
    vkCmdDraw(cmd, 3, instances, 0, 0);
    if (heavy.per_tile)
        kit_cmd_end_per_tile(rig->kit, cmd);
    if (heavy.tile_shading)
        count_tile(rig, cmd, count);
    vkCmdEndRendering(cmd);
    kit_run(rig->kit, cmd);
}

static void check_heavy_pass(void **state)
{
    const struct heavy_pass heavy = *(const struct heavy_pass *)*state;
    const struct rig rig = create_rig(SIZE, heavy.tile_shading);
    const struct kit_pipeline *draw =
        adding_pipeline(&rig, heavy.counts_vertices ? &specks_vert_counting : &specks_vert_plain,
                        heavy.tessellates);
    const struct kit_pipeline *count = kit_compute(
        rig.kit, &(struct kit_compute_params){.shader = &count_comp, .sets = {rig.set}});
    run_pass(&rig, heavy, draw, count, 1); /* so that the compiler's memory is not counted */

    if (heavy.lacks_disk)
        setenv("TMPDIR", "/nonexistent", true);
    const long before_KiB = peak_KiB();
    run_pass(&rig, heavy, draw, count, heavy.tessellates ? PATCHES : SPECKS);
    if (!heavy.lacks_disk)
        assert_bounded(before_KiB);

    assert_int_equal(rig.counts->dispatches, heavy.tile_shading ? 2 * TILE_COUNT : 0);
    if (heavy.counts_vertices) /* rule P2 */
        assert_int_equal(rig.counts->vertices, 3 * SPECKS * (heavy.per_tile ? TILE_COUNT : 1));
    const uint16_t *texels = kit_read_image(rig.kit, rig.pass.colors[0].image);
    for (uint32_t i = 0; i < SIZE * SIZE; i++) {
        /* Rule P3: all of a tile's fragments come between its own two dispatches. */
        const uint32_t tile = i / SIZE / TILE_SIZE * (SIZE / TILE_SIZE) + i % SIZE / TILE_SIZE;
        const uint32_t shown = heavy.tile_shading ? 2 * tile + 2 : 1;
        assert_near(kit_half_to_float(texels[i]), shown * (heavy.tessellates ? PATCHES : COATS), 0,
                    "pixel %u", i);
    }
    test_finish(rig.kit);
}

/* Each of these triangles touches thousands of cells. A few at a time, they get the finest bins. */
static void large_triangles_share_bins(void **state)
{
    (void)state;
    enum {
        LARGE_SIZE = 5120,
        TRIANGLES = 512,
        FEW = 32
    };
    struct rig rig = create_rig(LARGE_SIZE, false);
    const struct kit_pipeline *pipeline = adding_pipeline(&rig, &slivers_vert, false);
    const void *pictures[2];
    for (size_t i = 0; i < 2; i++) {
        const uint32_t at_once = i ? TRIANGLES : FEW;
        const long before_KiB = peak_KiB();
        VkCommandBuffer cmd = kit_begin(rig.kit);
        for (uint32_t first = 0; first < TRIANGLES; first += at_once) {
            rig.pass.colors[0].load =
                first ? VK_ATTACHMENT_LOAD_OP_LOAD : VK_ATTACHMENT_LOAD_OP_CLEAR;
            kit_cmd_barrier(cmd);
            kit_cmd_begin_rendering(cmd, &rig.pass);
            kit_cmd_bind(cmd, pipeline);
            vkCmdDraw(cmd, 3 * at_once, 1, 3 * first, 0);
            vkCmdEndRendering(cmd);
        }
        kit_run(rig.kit, cmd);
        if (i)
            assert_bounded(before_KiB);
        pictures[i] = kit_read_image(rig.kit, rig.pass.colors[0].image);
    }

    const uint16_t *expected = pictures[0], *actual = pictures[1];
    size_t drawn = 0, wrong = 0;
    for (size_t i = 0; i < (size_t)LARGE_SIZE * LARGE_SIZE; i++) {
        drawn += expected[i] != 0;
        wrong += actual[i] != expected[i];
    }
    assert_true(drawn > (size_t)TRIANGLES * LARGE_SIZE / 4);
    assert_int_equal(wrong, 0);
    test_finish(rig.kit);
}

#define HEAVY_TEST(name, ...)                                    \
    {                                                            \
        name, check_heavy_pass, NULL, NULL, &(struct heavy_pass) \
        {                                                        \
            __VA_ARGS__                                          \
        }                                                        \
    }

int main(void)
{
    /* The process's peak never falls, so the tests that take much by right come last. */
    const struct CMUnitTest tests[] = {
        HEAVY_TEST("ordinary", .counts_vertices = true),
        HEAVY_TEST("ordinary_patches", .tessellates = true),
        HEAVY_TEST("outside_a_block", .tile_shading = true),
        /* Invalid, but run all the same. */
        HEAVY_TEST("patches_outside_a_block", .tile_shading = true, .tessellates = true),
        HEAVY_TEST("in_a_block", .tile_shading = true, .per_tile = true, .counts_vertices = true),
        HEAVY_TEST("effects_outside_a_block", .tile_shading = true, .counts_vertices = true),
        cmocka_unit_test(large_triangles_share_bins),
        HEAVY_TEST("without_a_disk", .tile_shading = true, .counts_vertices = true,
                   .lacks_disk = true),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
