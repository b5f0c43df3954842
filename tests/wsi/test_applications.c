/* Programs from Debian's packages, unchanged, beside lavapipe. */
#include "xvfb.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_OUTPUT_B = 32768
};

static struct xvfb server;

static int set_up(void **state)
{
    server = xvfb_start("800x600x24", NULL);
    return test_enter_folder(state) || test_create_kit(state);
}

static int tear_down(void **state)
{
    xvfb_stop(&server);
    return test_destroy_kit(state) || test_leave_folder(state);
}

/* Returns what the command printed. It must succeed. */
static char *run(struct kit *kit, const char *command, bool on_lavapipe)
{
    char line[1024];
    assert_non_null(kit_lavapipe_manifest());
    /* A preloaded sanitizer would only slow lavapipe down. */
    snprintf(line, sizeof(line), "%s%s %s >output 2>&1",
             on_lavapipe ? "LD_PRELOAD= VK_DRIVER_FILES=" : "",
             on_lavapipe ? kit_lavapipe_manifest() : "", command);
    const int status = test_wait(test_start((const char *[]){"sh", "-c", line, NULL}));

    char *output = kit_alloc(kit, MAX_OUTPUT_B);
    FILE *file = fopen("output", "r");
    if (!file)
        kit_fail("%s left no output.", line);
    output[fread(output, 1, MAX_OUTPUT_B - 1, file)] = '\0';
    fclose(file);
    if (status != 0 || strstr(output, "tilepipe:"))
        fail_msg("%s:\n%s", line, output);
    return output;
}

static void glmark2_validates_as_on_lavapipe(void **state)
{
    /* Zink takes a driver that runs on the CPU only when it is asked for software. */
    const char *command =
        "LIBGL_ALWAYS_SOFTWARE=1 GALLIUM_DRIVER=zink MESA_LOADER_DRIVER_OVERRIDE=zink "
        "MESA_SHADER_CACHE_DISABLE=true glmark2 --validate";
    const char *actual = run(*state, command, false);
    char *expected = run(*state, command, true);
    assert_non_null(strstr(actual, "zink (tilepipe"));
    assert_non_null(strstr(expected, "zink (llvmpipe"));
    assert_null(strstr(actual, "Incorrect rendering"));
    const char *version = strstr(actual, "GL_VERSION:");
    assert_non_null(version);
    assert_true(strtod(version + strlen("GL_VERSION:"), NULL) >= 3.3);

    uint32_t validated = 0;
    for (char *rest, *line = strtok_r(expected, "\n", &rest); line;
         line = strtok_r(NULL, "\n", &rest)) {
        if (!strstr(line, "Validation: Success"))
            continue;
        if (!strstr(actual, line))
            fail_msg("No line \"%s\" in:\n%s", line, actual);
        validated++;
    }
    assert_true(validated >= 20);
}

static struct kit_picture scale_with_libplacebo(struct kit *kit, const char *upscaler,
                                                bool on_lavapipe)
{
    char command[512];
    snprintf(command, sizeof(command),
             "ffmpeg -nostdin -v verbose -y -init_hw_device vulkan=vk:0 -filter_hw_device vk "
             "-f lavfi -i testsrc2=size=320x180 -frames:v 1 -vf format=yuv420p,hwupload,"
             "libplacebo=w=480:h=270:format=rgba:upscaler=%s,hwdownload,format=rgba "
             "-update 1 scaled.png",
             upscaler);
    assert_non_null(strstr(run(kit, command, on_lavapipe), on_lavapipe ? "llvmpipe" : "tilepipe"));
    return test_read_png(kit, "scaled.png");
}

static void libplacebo_scales_as_on_lavapipe(void **state)
{
    const struct kit_picture actual = scale_with_libplacebo(*state, "ewa_lanczos", false);
    assert_pictures_match(actual, scale_with_libplacebo(*state, "ewa_lanczos", true), 2, 0);
    /* The comparison can tell one filter from another. */
    assert_true(kit_compare(actual, scale_with_libplacebo(*state, "bilinear", true), 2).outliers >
                1000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(glmark2_validates_as_on_lavapipe, set_up, tear_down),
        cmocka_unit_test_setup_teardown(libplacebo_scales_as_on_lavapipe, set_up, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
