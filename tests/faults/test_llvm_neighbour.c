/* Another user of the same LLVM meets a fatal error of its own, during and after the driver's stay.
 * With OWN_HANDLER it has a handler. */
#include "work.h"

#include <llvm-c/ErrorHandling.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

_Noreturn void llvm_fatal_error(const char *reason,
                                bool aborts) __asm__("_ZN4llvm18report_fatal_errorEPKcb");

#ifdef OWN_HANDLER
enum {
    STATUS = 7
};

static void handle(const char *reason)
{
    (void)reason;
    _exit(STATUS);
}
#else
enum {
    STATUS = 1 /* LLVM's own */
};

/* Ahead of a sanitizer's search for leaks. */
static void leave_at_once(void)
{
    _exit(STATUS);
}
#endif

static void assert_fatal_error_takes_its_course(void)
{
    const pid_t child = fork();
    if (child == 0) {
#ifndef OWN_HANDLER
        atexit(leave_at_once);
#endif
        llvm_fatal_error("the neighbour's own", false);
    }
    int status = 0;
    waitpid(child, &status, 0);
    assert_true(WIFEXITED(status));
    assert_int_equal(WEXITSTATUS(status), STATUS);
}

static void the_neighbours_errors_stay_its_own(void **state)
{
    (void)state;
#ifdef OWN_HANDLER
    LLVMInstallFatalErrorHandler(handle);
#endif
    struct kit *kit = test_kit(NULL);
    work_dispatch(kit, VK_NULL_HANDLE, 1);
    assert_fatal_error_takes_its_course();
    test_finish(kit);
    assert_fatal_error_takes_its_course();
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_neighbours_errors_stay_its_own)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
