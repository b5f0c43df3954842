/* LLVM and SPIRV-Tools give up, at places spread over their work, and the process lives on. */
#include "work.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

_Noreturn void throw_bad_alloc(void) __asm__("_ZSt17__throw_bad_allocv");
_Noreturn void llvm_fatal_error(const char *reason,
                                bool aborts) __asm__("_ZN4llvm18report_fatal_errorEPKcb");
_Noreturn void llvm_bad_alloc(const char *reason,
                              bool aborts) __asm__("_ZN4llvm22report_bad_alloc_errorEPKcb");

/* What they held when they gave up is lost. */
const char *sanitizer_options(void) __asm__("__asan_default_options");
const char *sanitizer_options(void)
{
    return "alloc_dealloc_mismatch=0";
}

int leaks_are_expected(void) __asm__("__lsan_is_turned_off");
int leaks_are_expected(void)
{
    return 1;
}

enum fault {
    THROW_IN_VALIDATOR,
    THROW_IN_LLVM,
    FATAL_ERROR_IN_LLVM,
    BAD_ALLOC_IN_LLVM,
};

static _Atomic enum fault fault;
static atomic_long countdown = -1;
static long skipped;
static pthread_t main_thread;

/* The validator runs on the caller's thread, and LLVM on the driver's. */
void *operator_new(size_t size_B) __asm__("_Znwm");
void *operator_new(size_t size_B)
{
    const bool is_victim =
        pthread_equal(pthread_self(), main_thread) == (fault == THROW_IN_VALIDATOR);
    if (!is_victim || countdown-- != 0)
        return malloc(size_B);
    if (fault == FATAL_ERROR_IN_LLVM)
        llvm_fatal_error("made up", true);
    if (fault == BAD_ALLOC_IN_LLVM)
        llvm_bad_alloc("made up", true);
    throw_bad_alloc();
}

static void dispatch(struct kit *kit)
{
    countdown = skipped;
    work_dispatch(kit, VK_NULL_HANDLE, 1);
}

static long count_allocations(void)
{
    long count = 0;
    /* The first time has more, for what LLVM sets up once. */
    for (int round = 0; round < 2; round++) {
        struct kit *kit = test_kit(NULL);
        skipped = -1;
        assert_int_equal(work_attempt(kit, dispatch), VK_SUCCESS);
        count = -1 - countdown;
        test_finish(kit);
    }
    assert_true(count > 100);
    return count;
}

static void a_validator_without_memory_fails_the_pipeline(void **state)
{
    (void)state;
    fault = THROW_IN_VALIDATOR;
    const long count = count_allocations();
    struct kit *kit = test_kit(NULL);
    for (skipped = 0; skipped < count; skipped += count / 30)
        assert_int_equal(work_attempt(kit, dispatch), VK_ERROR_OUT_OF_HOST_MEMORY);
    work_dispatch(kit, VK_NULL_HANDLE, 2);

    /* Once it has passed the module, it is not asked again. */
    skipped = count / 2;
    assert_int_equal(work_attempt(kit, dispatch), VK_SUCCESS);
    countdown = -1;
    kit_destroy(kit);
}

static void an_llvm_that_gives_up_loses_only_the_device(void **state)
{
    (void)state;
    fault = THROW_IN_LLVM;
    const long count = count_allocations(), steps = 36;
    long loss_count = 0;
    for (long step = 0; step < steps; step++) {
        fault = THROW_IN_LLVM + step % 3;
        skipped = count * step / steps;
        struct kit *kit = test_kit(NULL);
        const VkResult result = work_attempt(kit, dispatch);
        countdown = -1;
        /* LLVM does without some allocations, and the count varies a little. */
        assert_true(result == VK_ERROR_DEVICE_LOST || result == VK_SUCCESS);
        loss_count += result == VK_ERROR_DEVICE_LOST;
        kit_abandon(kit);
    }
    assert_true(loss_count > steps / 2);

    struct kit *kit = test_kit(NULL);
    work_dispatch(kit, VK_NULL_HANDLE, 2);
    test_finish(kit);
}

int main(void)
{
    main_thread = pthread_self();
    setenv("TILEPIPE_THREADS", "1", 1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_validator_without_memory_fails_the_pipeline),
        cmocka_unit_test(an_llvm_that_gives_up_loses_only_the_device),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
