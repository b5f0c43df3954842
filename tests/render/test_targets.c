/* Attachments of other shapes than the canvas: parts of images, extreme sizes, and integers. */
#include "test_values.h"

#include "coordinates.frag.h"

struct target {
    const char *name;
    struct kit_image_params image;
    uint32_t level, slice;
};

static struct kit_attachment create_attachment(struct kit *kit, const struct target *target,
                                               VkFormat format)
{
    struct kit_image_params params = target->image;
    params.format = format;
    const struct kit_image *image = kit_image(kit, &params);
    VkCommandBuffer cmd = kit_begin(kit);
    vkCmdClearColorImage(
        cmd, image->handle, VK_IMAGE_LAYOUT_GENERAL, &(VkClearColorValue){.uint32 = {1, 1, 1, 1}},
        1, &(VkImageSubresourceRange){image->aspects, 0, image->levels, 0, image->layers});
    kit_run(kit, cmd);
    const struct kit_view_params view = {.type = VK_IMAGE_VIEW_TYPE_2D,
                                         .level = target->level,
                                         .level_count = 1,
                                         .layer = target->slice,
                                         .layer_count = 1};
    return (struct kit_attachment){.image = image, .view = kit_view(kit, image, &view)};
}

static void draw_coordinates(struct kit *kit, const struct kit_rendering *rendering)
{
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_begin_rendering(cmd, rendering);
    kit_cmd_bind(cmd, kit_graphics(kit, &(struct kit_graphics_params){.fragment = &coordinates_frag,
                                                                      .rendering = rendering}));
    vkCmdDraw(cmd, 3, 1, 0, 0);
    vkCmdEndRendering(cmd);
    kit_run(kit, cmd);
}

static void check_target(struct kit *kit, const struct target *target)
{
    const uint32_t width = target->image.width >> target->level,
                   height = target->image.height >> target->level;
    const struct kit_rendering rendering = {
        .colors = {create_attachment(kit, target, VK_FORMAT_R16G16_UINT),
                   create_attachment(kit, target, VK_FORMAT_R8G8B8A8_SINT)},
        .extent = {width, height}};
    draw_coordinates(kit, &rendering);

    const struct kit_image *image = rendering.colors[0].image;
    const struct kit_subresource level = {.level = target->level};
    const uint32_t *positions = kit_read_subresource(kit, image, level);
    const uint32_t *negated = kit_read_subresource(kit, rendering.colors[1].image, level);
    const uint32_t slices = image->depth > 1 ? image->depth >> target->level : image->layers;
    for (uint32_t i = 0; i < width * height * slices; i++) {
        const uint32_t x = i % width, y = i / width % height;
        const uint32_t pair = (uint8_t)(0 - x % 128) | (uint8_t)(0 - y % 128) << 8;
        const bool drawn = i / width / height == target->slice;
        assert_word(positions[i], drawn ? y << 16 | x : 0x00010001, "%s, texel %u", target->name,
                    i);
        assert_word(negated[i], drawn ? pair << 16 | pair : 0x01010101, "%s, texel %u",
                    target->name, i);
    }
}

static void each_pixel_of_the_view_is_drawn_and_no_other(void **state)
{
    struct kit *kit = *state;
    const VkPhysicalDeviceLimits *limits = &kit->properties.core.limits;
    const struct target targets[] = {
        {"one pixel", {.width = 1, .height = 1}, 0, 0},
        {"the widest", {.width = limits->maxFramebufferWidth, .height = 3}, 0, 0},
        {"the tallest", {.width = 5, .height = limits->maxFramebufferHeight}, 0, 0},
        {"many tiles", {.width = 1283, .height = 721}, 0, 0},
        {"a level of a layer", {.width = 301, .height = 90, .layers = 3, .levels = 3}, 2, 1},
        {"a slice of a volume",
         {.width = 70,
          .height = 66,
          .depth = 8,
          .levels = 2,
          .flags = VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT},
         1,
         2},
    };
    for (size_t i = 0; i < KIT_COUNT(targets); i++)
        check_target(kit, &targets[i]);
}

/* Stores to images this large take another path. */
static void large_targets_are_stored_whole(void **state)
{
    (void)state;
    const struct target large = {"large", {.width = 2001, .height = 803}, 0, 0};
    const char *const flags[] = {"", "nostream"};
    for (size_t f = 0; f < KIT_COUNT(flags); f++) {
        struct kit *kit = test_kit_with_flags((struct test_settings){0}, flags[f]);
        check_target(kit, &large);

        const struct kit_rendering wide = {
            .colors = {create_attachment(kit, &large, VK_FORMAT_R32G32_UINT)}};
        draw_coordinates(kit, &wide);
        const uint32_t(*positions)[2] = kit_read_image(kit, wide.colors[0].image);
        for (uint32_t i = 0; i < large.image.width * large.image.height; i++) {
            assert_word(positions[i][0], i % large.image.width, "x of texel %u", i);
            assert_word(positions[i][1], i / large.image.width, "y of texel %u", i);
        }
        test_finish(kit);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        KIT_TEST(each_pixel_of_the_view_is_drawn_and_no_other),
        cmocka_unit_test(large_targets_are_stored_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
