/* ASTC blocks of high dynamic range. An end of 0x780 is one, and each further 0x80 doubles it. */
#include "extended_kit.h"

#include <math.h>
#include <string.h>

#include "sample.comp.h"

/* One partition with 8-bit values, whose last texel alone has the second end. */
static void encode(uint8_t block[16], uint32_t mode, const uint8_t values[8])
{
    const uint32_t grid_of_4x4 = 0x42; /* with 2-bit weights */
    uint64_t words[2] = {grid_of_4x4 | mode << 13, UINT64_C(3) << 32}, packed;
    memcpy(&packed, values, sizeof(packed));
    words[0] |= packed << 17;
    words[1] |= packed >> 47;
    memcpy(block, words, sizeof(words));
}

/* The first and the last texel. */
static const float *sample_corners(struct kit *kit, VkFormat format, const void *block)
{
    const struct kit_image *image = kit_image(
        kit, &(struct kit_image_params){
                 .format = format, .width = 4, .height = 4, .usage = VK_IMAGE_USAGE_SAMPLED_BIT});
    const VkBufferImageCopy region = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                      .imageExtent = {4, 4, 1}};
    const float positions[2][4] = {{0.1f, 0.1f}, {0.9f, 0.9f}};
    const struct kit_buffer *probes = kit_buffer_with(kit, positions, sizeof(positions));
    VkSampler sampler = kit_sampler(kit, &(struct kit_sampler_params){0});
    const struct kit_set *set =
        KIT_SET(kit, KIT_TEXTURE(image, sampler), KIT_STORAGE_BUFFER(probes));

    VkCommandBuffer cmd = kit_begin(kit);
    vkCmdCopyBufferToImage(cmd, kit_buffer_with(kit, block, 16)->handle, image->handle,
                           VK_IMAGE_LAYOUT_GENERAL, 1, &region);
    kit_cmd_barrier(cmd);
    kit_cmd_bind(
        cmd, kit_compute(kit, &(struct kit_compute_params){.shader = &sample_comp, .sets = {set}}));
    vkCmdDispatch(cmd, 2, 1, 1);
    kit_run(kit, cmd);
    return probes->data;
}

static void each_endpoint_mode_gives_its_powers_of_two(void **state)
{
    static const struct {
        uint32_t mode;
        uint8_t values[8];
        float ends[2][4];
    } cases[] = {
        {2, {0x70, 0x90}, {{0.5f, 0.5f, 0.5f, 1}, {8, 8, 8, 1}}},
        {3, {0x40, 0x80}, {{4, 4, 4, 1}, {4, 4, 4, 1}}},
        /* Submode 5: red 0x44, green 0x40 and blue 0x3c, less 8, in units of 32. */
        {7, {0xc4, 0xc0, 0xbc, 0x88}, {{1, 0.5f, 0.25f, 1}, {4, 2, 1, 1}}},
        /* Submode 0, green brightest: a 0x120, b 0x10 and 0x20, c 0x10, d -0x10 and 0, in 8s. */
        {11, {0x20, 0x50, 0x10, 0x20, 0xf0, 0}, {{4, 4, 1, 1}, {4, 8, 2, 1}}},
        {14, {0x78, 0x80, 0x88, 0x90, 0xbc, 0xb8, 0, 255}, {{1, 4, 1, 0}, {2, 8, 0.5f, 1}}},
        {15, {0x78, 0x80, 0x88, 0x90, 0xbc, 0xb8, 0x08, 0x50}, {{1, 4, 1, 4}, {2, 8, 0.5f, 16}}},
    };
    for (size_t i = 0; i < KIT_COUNT(cases); i++) {
        uint8_t block[16];
        encode(block, cases[i].mode, cases[i].values);
        assert_memory_equal(sample_corners(*state, VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK, block),
                            cases[i].ends, sizeof(cases[i].ends));
    }
}

static void constant_blocks_hold_halves_and_errors_are_nan(void **state)
{
    const uint64_t constant[2] = {0xfffffffffffffffc, 0x3c00c00056403800}, reserved[2] = {0};
    const float color[] = {0.5f, 100, -2, 1}, magenta[] = {1, 0, 1, 1};
    assert_memory_equal(sample_corners(*state, VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK, constant), color,
                        sizeof(color));
    assert_memory_equal(sample_corners(*state, VK_FORMAT_ASTC_4x4_UNORM_BLOCK, constant), magenta,
                        sizeof(magenta));
    assert_true(isnan(*sample_corners(*state, VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK, reserved)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(each_endpoint_mode_gives_its_powers_of_two),
        KIT_TEST(constant_blocks_hold_halves_and_errors_are_nan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
