#include "test_support.h"

#include <stdio.h>
#include <stdlib.h>

static void fail_test(const char *message)
{
    fail_msg("%s", message);
}

struct kit *test_kit(const struct kit_options *options)
{
    kit_set_failure_handler(fail_test);
    return kit_create(options);
}

struct kit *test_lavapipe_kit(void)
{
    const char *manifest = kit_lavapipe_manifest();
    if (!manifest)
        fail_test("This test needs lavapipe (the package mesa-vulkan-drivers).");
    return test_kit(&(struct kit_options){.driver = manifest, .validate = true});
}

static void apply(struct test_settings settings)
{
    const char *const pairs[][2] = {
        {"TILEPIPE_PROFILE", settings.profile},       {"TILEPIPE_TILE_SIZE", settings.tile_size},
        {"TILEPIPE_TILE_ORDER", settings.tile_order}, {"TILEPIPE_THREADS", settings.threads},
        {"TILEPIPE_BIN_LIMIT", settings.bin_limit},
    };
    for (size_t i = 0; i < KIT_COUNT(pairs); i++)
        setenv(pairs[i][0], pairs[i][1] ? pairs[i][1] : "", 1);
}

struct kit *test_kit_with(struct test_settings settings)
{
    apply(settings);
    struct kit *kit = test_kit(NULL);
    apply((struct test_settings){0});
    return kit;
}

struct kit *test_kit_with_flags(struct test_settings settings, const char *flags)
{
    const char *given = getenv("TILEPIPE_DEBUG");
    char before[128], during[256];
    snprintf(before, sizeof(before), "%s", given ? given : "");
    snprintf(during, sizeof(during), "%s%s%s", before, *before && *flags ? "," : "", flags);
    setenv("TILEPIPE_DEBUG", during, 1);
    struct kit *kit = test_kit_with(settings);
    setenv("TILEPIPE_DEBUG", before, 1);
    return kit;
}

void test_finish(struct kit *kit)
{
    const uint32_t message_count = kit_destroy(kit);
    assert_int_equal(message_count, 0);
}

int test_create_kit(void **state)
{
    *state = test_kit(NULL);
    return 0;
}

int test_create_lavapipe_kit(void **state)
{
    *state = test_lavapipe_kit();
    return 0;
}

int test_destroy_kit(void **state)
{
    test_finish(*state);
    return 0;
}

VkFence test_fence(struct kit *kit, VkFenceCreateFlags flags)
{
    const VkFenceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO, .flags = flags};
    VkFence fence;
    KIT_CHECK(vkCreateFence(kit->device, &info, NULL, &fence));
    KIT_OWN(kit, FENCE, fence);
    return fence;
}

VkEvent test_event(struct kit *kit)
{
    VkEvent event;
    KIT_CHECK(vkCreateEvent(kit->device,
                            &(VkEventCreateInfo){.sType = VK_STRUCTURE_TYPE_EVENT_CREATE_INFO},
                            NULL, &event));
    KIT_OWN(kit, EVENT, event);
    return event;
}

void assert_pictures_match(struct kit_picture actual, struct kit_picture expected,
                           uint32_t tolerance, size_t outliers)
{
    const struct kit_difference difference = kit_compare(actual, expected, tolerance);
    if (difference.outliers <= outliers)
        return;

    const size_t first = ((size_t)difference.first.y * actual.width + difference.first.x) * 4;
    const uint8_t *is = &actual.rgba[first], *wanted = &expected.rgba[first];
    fail_msg("%zu pixels differ by more than %u (at most by %u); (%d, %d) is %u %u %u %u, not %u "
             "%u %u %u",
             difference.outliers, tolerance, difference.max, difference.first.x, difference.first.y,
             is[0], is[1], is[2], is[3], wanted[0], wanted[1], wanted[2], wanted[3]);
}
