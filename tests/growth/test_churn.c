/* Memory stays flat while each frame makes and destroys its own images and a pipeline with new
 * code. The argument is the number of frames. */
#include "test_values.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tint.frag.h"

enum {
    WARM_UP_FRAMES = 40,
    MAX_SIZE = 64,
    /* For the allocator's caches, whatever the number of frames. */
    ALLOWED_HEAP_GROWTH_B = 32 << 10,
};

static uint32_t frame_count;

struct footprint {
    size_t heap_B, code_B, resident_KiB;
};

static struct footprint measure(void)
{
    const struct mallinfo2 heap = mallinfo2();
    struct footprint footprint = {.heap_B = heap.uordblks + heap.hblkhd};
    FILE *maps = fopen("/proc/self/smaps", "r");
    if (!maps)
        kit_fail("Cannot read this process's mappings.");
    for (char line[4096]; fgets(line, sizeof(line), maps);) {
        char *rest;
        const size_t start = strtoull(line, &rest, 16);
        if (strncmp(line, "Rss:", 4) == 0) {
            footprint.resident_KiB += strtoull(line + 4, NULL, 10);
        } else if (*rest == '-') {
            const size_t end = strtoull(rest + 1, &rest, 16);
            footprint.code_B += rest[3] == 'x' ? end - start : 0;
        }
    }
    fclose(maps);
    return footprint;
}

static void run_frame(const struct kit *device, uint32_t frame)
{
    struct kit *kit = kit_borrow(device);
    struct kit_image_params params = {.format = VK_FORMAT_R32_UINT,
                                      .width = MAX_SIZE - frame % 23,
                                      .height = MAX_SIZE - frame % 17};
    const struct kit_rendering pass = {
        .colors = {{kit_image(kit, &params), .load = VK_ATTACHMENT_LOAD_OP_CLEAR}},
        .tile_shading = frame % 2};
    const uint32_t *source = test_random_words(kit, frame, (size_t)MAX_SIZE * MAX_SIZE);
    params.data = source;
    const struct kit_set *set =
        KIT_SET(kit, KIT_TEXTURE(kit_image(kit, &params),
                                 kit_sampler(kit, &(struct kit_sampler_params){0})));

    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_begin_rendering(cmd, &pass);
    kit_cmd_bind(cmd,
                 kit_graphics(kit, &(struct kit_graphics_params){.fragment = &tint_frag,
                                                                 .sets = {set},
                                                                 .constants = KIT_CONSTANTS(frame),
                                                                 .rendering = &pass}));
    vkCmdDraw(cmd, 3, 1, 0, 0);
    vkCmdEndRendering(cmd);
    kit_run(kit, cmd);
    const uint32_t *texels = kit_read_image(kit, pass.colors[0].image);
    assert_word(texels[MAX_SIZE], source[MAX_SIZE] + frame, "frame %u", frame);
    kit_destroy(kit);
}

static void memory_stays_flat(void **state)
{
    (void)state;
    /* A further thread makes its scratch memory when it first gets work, which may be at any time.
     */
    struct kit *kit = test_kit_with((struct test_settings){.threads = "1"});
    for (uint32_t frame = 0; frame < WARM_UP_FRAMES; frame++)
        run_frame(kit, frame);
    const struct footprint before = measure();
    for (uint32_t frame = 0; frame < frame_count; frame++)
        run_frame(kit, WARM_UP_FRAMES + frame);
    const struct footprint after = measure();

    print_message(
        "%u frames: heap %zu to %zu bytes, code %zu to %zu bytes, resident %zu to %zu KiB\n",
        frame_count, before.heap_B, after.heap_B, before.code_B, after.code_B, before.resident_KiB,
        after.resident_KiB);
    assert_in_range(after.heap_B, 1, before.heap_B + ALLOWED_HEAP_GROWTH_B);
    assert_in_range(after.code_B, 1, before.code_B);
    assert_in_range(after.resident_KiB, 1, before.resident_KiB + 2048);
    test_finish(kit);
}

int main(int argc, char **argv)
{
    frame_count = argc > 1 ? (uint32_t)strtoul(argv[1], NULL, 10) : 10000;
    const struct CMUnitTest tests[] = {cmocka_unit_test(memory_stays_flat)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
