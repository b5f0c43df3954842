/* The driver on a machine without window libraries. The test runs itself again with empty files
 * in their place, which no program can load. */
#include "presenting.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

static const char *const libraries[] = {
    "libX11-xcb.so.1", "libX11.so.6", "libwayland-client.so.0", "libxcb-shm.so.0", "libxcb.so.1",
};

static void headless_presenting_works(void **state)
{
    (void)state;
    for (size_t i = 0; i < KIT_COUNT(libraries); i++)
        assert_null(dlopen(libraries[i], RTLD_NOW));

    struct kit *kit = test_presenting_kit("VK_EXT_headless_surface");
    VkSurfaceKHR surface = test_headless_surface(kit);
    const struct kit_swapchain swapchain =
        test_swapchain(kit, (struct kit_swapchain_params){.surface = surface, .extent = {8, 8}});
    assert_int_equal(test_present_pattern(kit, &swapchain, 0), VK_SUCCESS);
    test_finish_presenting(kit, surface, &swapchain);
}

static void it_runs_without_the_libraries(void **state)
{
    (void)state;
    for (size_t i = 0; i < KIT_COUNT(libraries); i++)
        assert_int_equal(close(creat(libraries[i], 0600)), 0);
    setenv("LD_LIBRARY_PATH", ".", 1);
    assert_int_equal(test_wait(test_start((const char *[]){"/proc/self/exe", "again", NULL})), 0);
}

int main(int argc, char **argv)
{
    (void)argv;
    const struct CMUnitTest first[] = {cmocka_unit_test(it_runs_without_the_libraries)};
    const struct CMUnitTest again[] = {cmocka_unit_test(headless_presenting_works)};
    return argc > 1 ? cmocka_run_group_tests(again, NULL, NULL)
                    : cmocka_run_group_tests(first, test_enter_folder, test_leave_folder);
}
