/* The driver lives in someone else's process, and leaves it as it found it. */
#include "test_values.h"

#include <fenv.h>
#include <glob.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "thirds.comp.h"

enum {
    VALUES = 64 * 200
};

/* Compiles and runs a shader, and clears an image, which converts floats. Returns the buffer. */
static const float *do_some_work(struct kit *kit)
{
    const struct kit_buffer *buffer = kit_buffer_with(kit, NULL, VALUES * sizeof(float));
    for (uint32_t i = 0; i < VALUES; i++)
        ((float *)buffer->data)[i] = (float)i;
    const struct kit_compute_params params = {.shader = &thirds_comp,
                                              .sets = {KIT_SET(kit, KIT_STORAGE_BUFFER(buffer))}};
    const struct kit_image *image =
        kit_image(kit, &(struct kit_image_params){.width = 300, .height = 300});
    const struct kit_rendering rendering = {.colors = {{.image = image,
                                                        .load = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                                        .clear = {{{0.1f, 0.3f, NAN, 1e-42f}}}}}};

    VkCommandBuffer cmd = kit_begin(kit);
    kit_cmd_bind(cmd, kit_compute(kit, &params));
    vkCmdDispatch(cmd, VALUES / 64, 1, 1);
    kit_cmd_begin_rendering(cmd, &rendering);
    vkCmdEndRendering(cmd);
    kit_run(kit, cmd);
    return buffer->data;
}

/* Rounded to nearest, whatever the caller's mode was. */
static void assert_thirds(const float *values)
{
    for (uint32_t i = 1; i < VALUES; i++)
        assert_near(values[i], (float)i * (1.0f / 3), 0, "a third of %u", i);
}

static glob_t list_threads(void)
{
    glob_t threads;
    assert_int_equal(glob("/proc/self/task/*/status", 0, NULL, &threads), 0);
    return threads;
}

static size_t thread_count(void)
{
    glob_t threads = list_threads();
    const size_t count = threads.gl_pathc;
    globfree(&threads);
    return count;
}

static void threads_come_and_go_with_the_device(void **state)
{
    (void)state;
    const size_t before = thread_count();
    const VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO};
    VkInstance instance;
    KIT_CHECK(vkCreateInstance(&info, NULL, &instance));
    VkPhysicalDevice physical;
    KIT_CHECK(vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &physical));
    VkPhysicalDeviceProperties properties;
    vkGetPhysicalDeviceProperties(physical, &properties);
    assert_int_equal(thread_count(), before);
    vkDestroyInstance(instance, NULL);

    struct kit *kit = test_kit_with((struct test_settings){.threads = "3"});
    assert_int_equal(thread_count(), before);
    do_some_work(kit);
    assert_true(thread_count() > before);
    test_finish(kit);
    /* A joined thread may still be listed for a moment. One that lives on makes this hang. */
    while (thread_count() > before)
        sched_yield();
}

static bool keeps_denormals(void)
{
    volatile float tiny = 1e-40f;
    return test_float_bits(tiny * 2) != 0;
}

static void the_floating_point_state_is_the_callers_own(void **state)
{
    (void)state;
    fesetround(FE_UPWARD);
    feclearexcept(FE_ALL_EXCEPT);
    struct kit *kit = test_kit(NULL);
    const float *values = do_some_work(kit);
    const int raised = fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    /* fegetround() may look at another unit than the one that does the arithmetic. */
    volatile float one = 1, sum = one + 1e-10f;
    fesetround(FE_TONEAREST);

    assert_true(sum > 1);
    assert_int_equal(raised, 0);
    assert_true(keeps_denormals());
    assert_thirds(values);
    test_finish(kit);
}

/* Bit n - 1 stands for signal n. */
static uint64_t blocked_signals(const char *status_path)
{
    static const char field[] = "SigBlk:";
    FILE *status = fopen(status_path, "r");
    char line[512];
    bool found = false;
    while (status && !found && fgets(line, sizeof(line), status))
        found = strncmp(line, field, strlen(field)) == 0;
    if (status)
        fclose(status);
    assert_true(found);
    return strtoull(line + strlen(field), NULL, 16);
}

static void signals_are_left_to_the_application(void **state)
{
    (void)state;
    struct sigaction before[32], after;
    for (int number = 1; number < 32; number++)
        assert_int_equal(sigaction(number, NULL, &before[number]), 0);
    const uint64_t blocked = blocked_signals("/proc/thread-self/status");

    struct kit *kit = test_kit_with((struct test_settings){.threads = "3"});
    do_some_work(kit);
    for (int number = 1; number < 32; number++) {
        sigaction(number, NULL, &after);
        assert_true(after.sa_handler == before[number].sa_handler);
        assert_int_equal(after.sa_flags, before[number].sa_flags);
    }
    assert_int_equal(blocked_signals("/proc/thread-self/status"), blocked);

    /* A signal to the process must not land on one of the driver's threads. */
    glob_t threads = list_threads();
    size_t listening = 0;
    for (size_t i = 0; i < threads.gl_pathc; i++)
        listening += !(blocked_signals(threads.gl_pathv[i]) >> (SIGTERM - 1) & 1);
    globfree(&threads);
    assert_int_equal(listening, 1);
    test_finish(kit);
}

/* Each has its own LLVM, and neither minds the other's arrival or departure. */
static void it_works_beside_lavapipe(void **state)
{
    (void)state;
    struct kit *first = test_kit(NULL);
    assert_thirds(do_some_work(first));
    struct kit *lavapipe = test_lavapipe_kit(), *second = test_kit(NULL);
    assert_string_not_equal(lavapipe->properties.core.deviceName,
                            second->properties.core.deviceName);
    assert_thirds(do_some_work(lavapipe));
    assert_thirds(do_some_work(second));
    test_finish(first);
    assert_thirds(do_some_work(lavapipe));
    test_finish(lavapipe);
    assert_thirds(do_some_work(second));
    test_finish(second);
}

/* A driver that is loaded already has had its chance to install handlers, so that test is first. */
int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(signals_are_left_to_the_application),
        cmocka_unit_test(threads_come_and_go_with_the_device),
        cmocka_unit_test(the_floating_point_state_is_the_callers_own),
        cmocka_unit_test(it_works_beside_lavapipe),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
