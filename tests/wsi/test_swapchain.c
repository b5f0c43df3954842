/* Swapchains, on headless surfaces. The saved frames show what was presented. */
#include "presenting.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const VkExtent2D size = {67, 45};

static struct kit *kit_saving(const char *frames)
{
    setenv("TILEPIPE_SAVE_FRAMES", frames, 1);
    return test_presenting_kit("VK_EXT_headless_surface");
}

static const char *frame_path(uint32_t number)
{
    static char path[32];
    snprintf(path, sizeof(path), "frame-%06u.png", number);
    return path;
}

static void only_the_chosen_frames_are_saved(void **state)
{
    (void)state;
    struct kit *kit = kit_saving("2, 4-5");
    VkSurfaceKHR surface = test_headless_surface(kit);
    const struct kit_swapchain swapchain =
        test_swapchain(kit, (struct kit_swapchain_params){.surface = surface, .extent = size});
    for (uint32_t frame = 1; frame <= 6; frame++) {
        KIT_CHECK(test_present_pattern(kit, &swapchain, frame));
        if (frame == 2 || frame == 4 || frame == 5)
            assert_pictures_match(test_read_png(kit, frame_path(frame)),
                                  test_pattern(kit, size, frame), 0, 0);
        else
            assert_int_not_equal(access(frame_path(frame), F_OK), 0);
    }
    test_finish_presenting(kit, surface, &swapchain);
}

static void a_missing_folder_does_not_stop_the_program(void **state)
{
    (void)state;
    setenv("TILEPIPE_SAVE_FOLDER", "missing", 1);
    struct kit *kit = kit_saving("all");
    unsetenv("TILEPIPE_SAVE_FOLDER");
    VkSurfaceKHR surface = test_headless_surface(kit);
    const struct kit_swapchain swapchain =
        test_swapchain(kit, (struct kit_swapchain_params){.surface = surface, .extent = size});
    assert_int_equal(test_present_pattern(kit, &swapchain, 0), VK_SUCCESS);
    assert_int_not_equal(access(frame_path(1), F_OK), 0);
    test_finish_presenting(kit, surface, &swapchain);
}

static void every_format_shows_the_same_colours(void **state)
{
    (void)state;
    struct kit *kit = kit_saving("all");
    VkSurfaceKHR surface = test_headless_surface(kit);
    VkSurfaceFormatKHR formats[8];
    uint32_t count = KIT_COUNT(formats);
    KIT_CHECK(vkGetPhysicalDeviceSurfaceFormatsKHR(kit->physical_device, surface, &count, formats));
    assert_int_equal(count, 4);

    for (uint32_t i = 0; i < count; i++) {
        const VkFormat format = formats[i].format;
        const bool is_srgb = format == VK_FORMAT_B8G8R8A8_SRGB || format == VK_FORMAT_R8G8B8A8_SRGB;
        const struct kit_picture pattern = test_pattern(kit, size, i);
        const struct kit_image_params source = {
            .format = is_srgb ? VK_FORMAT_R8G8B8A8_SRGB : VK_FORMAT_R8G8B8A8_UNORM,
            .width = size.width,
            .height = size.height,
            .data = pattern.rgba,
        };
        const struct kit_swapchain swapchain = test_swapchain(
            kit,
            (struct kit_swapchain_params){.surface = surface, .extent = size, .format = format});
        KIT_CHECK(kit_present(kit, &swapchain, kit_image(kit, &source), NULL));
        assert_pictures_match(test_read_png(kit, frame_path(i + 1)), pattern, is_srgb, 0);
        vkDestroySwapchainKHR(kit->device, swapchain.handle, NULL);
    }
    test_finish_presenting(kit, surface, &(struct kit_swapchain){0});
}

/* Clears an acquired image through `target`, presents it, and returns the red that was saved. */
static uint8_t red_after_clear(struct kit *kit, const struct kit_swapchain *swapchain,
                               uint32_t index, const struct kit_image *target, float red)
{
    struct kit_rendering pass = {.extent = size};
    pass.colors[0] = (struct kit_attachment){.image = target, .load = VK_ATTACHMENT_LOAD_OP_CLEAR};
    pass.colors[0].clear.color.float32[0] = red;
    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_discard_image(cmd, target);
    kit_cmd_begin_rendering(cmd, &pass);
    vkCmdEndRendering(cmd);
    kit_cmd_transition(cmd, target, VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
    kit_run(kit, cmd);
    KIT_CHECK(test_present(kit, swapchain, index));
    return test_read_png(kit, frame_path(1)).rgba[0];
}

static void a_mutable_image_takes_an_srgb_view(void **state)
{
    (void)state;
    struct kit *kit = kit_saving("1");
    VkSurfaceKHR surface = test_headless_surface(kit);
    const VkImageFormatListCreateInfo formats = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO,
        .viewFormatCount = 2,
        .pViewFormats = (const VkFormat[]){VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB},
    };
    const struct kit_swapchain swapchain = test_swapchain(
        kit, (struct kit_swapchain_params){.surface = surface,
                                           .extent = size,
                                           .flags = VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR,
                                           .chain = &formats});
    const uint32_t index = test_acquire(kit, &swapchain);
    struct kit_image target = swapchain.images[index];
    target.format = VK_FORMAT_B8G8R8A8_SRGB;
    target.view = kit_view(kit, &target, &(struct kit_view_params){0});

    /* 255 * (1.055 * 0.2^(1 / 2.4) - 0.055) is 123.55. */
    assert_in_range(red_after_clear(kit, &swapchain, index, &target, 0.2f), 123, 124);
    test_finish_presenting(kit, surface, &swapchain);
}

static void an_image_can_alias_one_of_the_swapchain(void **state)
{
    (void)state;
    struct kit *kit = kit_saving("1");
    VkSurfaceKHR surface = test_headless_surface(kit);
    const struct kit_swapchain swapchain =
        test_swapchain(kit, (struct kit_swapchain_params){.surface = surface, .extent = size});
    test_acquire(kit, &swapchain);
    const uint32_t index = test_acquire(kit, &swapchain);

    struct kit_image alias = swapchain.images[index];
    const VkImageCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
        .pNext =
            &(VkImageSwapchainCreateInfoKHR){.sType =
                                                 VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR,
                                             .swapchain = swapchain.handle},
        .imageType = VK_IMAGE_TYPE_2D,
        .format = alias.format,
        .extent = {size.width, size.height, 1},
        .mipLevels = 1,
        .arrayLayers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
    };
    KIT_CHECK(vkCreateImage(kit->device, &info, NULL, &alias.handle));
    KIT_OWN(kit, IMAGE, alias.handle);
    const VkBindImageMemorySwapchainInfoKHR source = {
        .sType = VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR,
        .swapchain = swapchain.handle,
        .imageIndex = index,
    };
    const VkBindImageMemoryInfo bind = {
        .sType = VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, .pNext = &source, .image = alias.handle};
    KIT_CHECK(vkBindImageMemory2(kit->device, 1, &bind));
    alias.view = kit_view(kit, &alias, &(struct kit_view_params){0});

    assert_int_equal(red_after_clear(kit, &swapchain, index, &alias, 0.2f), 51);
    test_finish_presenting(kit, surface, &swapchain);
}

static void acquiring_says_when_no_image_is_left(void **state)
{
    (void)state;
    struct kit *kit = kit_saving("");
    VkSurfaceKHR surface = test_headless_surface(kit);
    const struct kit_swapchain swapchain =
        test_swapchain(kit, (struct kit_swapchain_params){.surface = surface, .extent = size});
    uint32_t acquired = 0;
    for (uint32_t i = 0; i < swapchain.image_count; i++)
        acquired |= 1u << test_acquire(kit, &swapchain);
    assert_int_equal(acquired, (1u << swapchain.image_count) - 1);

    VkFence fence = test_fence(kit, 0);
    uint32_t index;
    assert_int_equal(vkAcquireNextImageKHR(kit->device, swapchain.handle, 0, NULL, fence, &index),
                     VK_NOT_READY);
    assert_int_equal(
        vkAcquireNextImageKHR(kit->device, swapchain.handle, 1000, NULL, fence, &index),
        VK_TIMEOUT);
    assert_int_equal(vkGetFenceStatus(kit->device, fence), VK_NOT_READY);
    KIT_CHECK(test_present(kit, &swapchain, 1));
    assert_int_equal(test_acquire(kit, &swapchain), 1);
    test_finish_presenting(kit, surface, &swapchain);
}

static void a_surface_has_one_current_swapchain(void **state)
{
    (void)state;
    struct kit *kit = kit_saving("");
    struct kit_swapchain_params params = {.surface = test_headless_surface(kit), .extent = size};
    const struct kit_swapchain old = test_swapchain(kit, params);
    struct kit_swapchain refused;
    assert_int_equal(kit_create_swapchain(kit, &params, &refused),
                     VK_ERROR_NATIVE_WINDOW_IN_USE_KHR);

    const uint32_t index = test_acquire(kit, &old);
    params.old = old.handle;
    const struct kit_swapchain current = test_swapchain(kit, params);
    assert_int_equal(test_present(kit, &old, index), VK_SUCCESS);
    vkDestroySwapchainKHR(kit->device, old.handle, NULL);

    params.old = VK_NULL_HANDLE;
    assert_int_equal(kit_create_swapchain(kit, &params, &refused),
                     VK_ERROR_NATIVE_WINDOW_IN_USE_KHR);
    assert_int_equal(test_present_pattern(kit, &current, 0), VK_SUCCESS);
    test_finish_presenting(kit, params.surface, &current);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(only_the_chosen_frames_are_saved),
        FOLDER_TEST(a_missing_folder_does_not_stop_the_program),
        FOLDER_TEST(every_format_shows_the_same_colours),
        FOLDER_TEST(a_mutable_image_takes_an_srgb_view),
        FOLDER_TEST(an_image_can_alias_one_of_the_swapchain),
        FOLDER_TEST(acquiring_says_when_no_image_is_left),
        FOLDER_TEST(a_surface_has_one_current_swapchain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
