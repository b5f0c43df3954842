/* What a process may do to the driver. tests/api/test_guest.c has what the driver may not do to it.
 */
#include "work.h"

#include <fenv.h>
#include <glob.h>
#include <link.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static int is_driver(struct dl_phdr_info *object, size_t size_B, void *data)
{
    (void)size_B, (void)data;
    return strstr(object->dlpi_name, "libvulkan_tilepipe") != NULL;
}

static size_t open_file_count(void)
{
    glob_t files;
    assert_int_equal(glob("/proc/self/fd/*", 0, NULL, &files), 0);
    const size_t count = files.gl_pathc;
    globfree(&files);
    return count;
}

static void it_is_loaded_and_unloaded_again_and_again(void **state)
{
    (void)state;
    const size_t file_count = open_file_count();
    for (uint32_t round = 0; round < 8; round++) {
        struct kit *kit = test_kit(NULL);
        assert_true(dl_iterate_phdr(is_driver, NULL));
        work_dispatch(kit, VK_NULL_HANDLE, round);
        test_finish(kit);
        assert_false(dl_iterate_phdr(is_driver, NULL));
        assert_int_equal(open_file_count(), file_count);
    }
}

static void a_child_makes_its_own_instance(void **state)
{
    work_dispatch(*state, VK_NULL_HANDLE, 1);
    const pid_t child = fork();
    if (child == 0) {
        kit_set_failure_handler(NULL);
        struct kit *own = kit_create(NULL);
        work_dispatch(own, VK_NULL_HANDLE, 2);
        work_draw(own, VK_NULL_HANDLE, true);
        _exit(kit_destroy(own) != 0);
    }
    work_dispatch(*state, VK_NULL_HANDLE, 3);
    int status = -1;
    waitpid(child, &status, 0);
    assert_int_equal(status, 0);
}

/* A thread of the driver's that inherited the traps would die. */
static void floating_point_traps_stay_on_and_never_spring(void **state)
{
    (void)state;
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    const int traps = fegetexcept(); /* not every processor has them */
    struct kit *kit = test_kit(NULL);
    work_dispatch(kit, VK_NULL_HANDLE, 0);
    work_draw(kit, VK_NULL_HANDLE, false);
    test_finish(kit);
    assert_int_equal(fedisableexcept(FE_ALL_EXCEPT), traps);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_is_loaded_and_unloaded_again_and_again),
        KIT_TEST(a_child_makes_its_own_instance),
        cmocka_unit_test(floating_point_traps_stay_on_and_never_spring),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
