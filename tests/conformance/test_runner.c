/* The conformance runner, on a suite whose cases misbehave on purpose. */
#include "test_support.h"

#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../../tools/conformance/support/picture.h"
#include "runner.h"

enum behaviour {
    PASSES,
    FAILS,
    SKIPS,
    CHECKS_NOTHING,
    CRASHES,
    EXITS,
    HANGS,
    ABANDONS,
    DRAWS_WRONGLY,
    DRAWS_NAN,
};

static void compare_pictures(struct kit *kit, float wrong_code)
{
    struct picture expected = picture_create(kit, (struct picture){8, 4, 2, 1, .channels = 4});
    picture_paint(&expected, 1);
    const struct picture actual = picture_copy(kit, &expected);
    picture_at(&actual, 5, 3, 1)[2] = wrong_code;
    expect_picture(kit, "color", &actual, &expected, 0.5f);
}

static void behave(struct kit *kit, const void *params)
{
    switch (*(const enum behaviour *)params) {
    case PASSES:
        EXPECT_EQUAL(6 * 7, 42);
        break;
    case FAILS:
        EXPECT(false, "1 < 2 & \"so\" on");
        break;
    case SKIPS:
        REQUIRE(false, "a feature");
        break;
    case CHECKS_NOTHING:
        break;
    case CRASHES:
        raise(SIGKILL);
        break;
    case EXITS:
        _exit(0);
    case HANGS:
        pause();
        break;
    case ABANDONS:
        case_abandon("device lost");
    case DRAWS_WRONGLY:
        compare_pictures(kit, 300);
        break;
    case DRAWS_NAN:
        compare_pictures(kit, strtof("nan", NULL));
        break;
    }
}

static void add_cases(struct suite *suite)
{
    static const struct {
        const char *name;
        enum behaviour behaviour;
    } cases[] = {
        {"good.P1", PASSES},
        {"bad.fails", FAILS},
        {"good.skips", SKIPS},
        {"bad.empty", CHECKS_NOTHING},
        {"fatal.crashes", CRASHES},
        {"fatal.exits", EXITS},
        {"fatal.hangs", HANGS},
        {"fatal.abandons", ABANDONS},
        {"picture.wrong", DRAWS_WRONGLY},
        {"picture.nan", DRAWS_NAN},
        {"good.P10", PASSES},
    };
    for (size_t i = 0; i < KIT_COUNT(cases); i++)
        ADD_CASE_WITH(suite, behave, &cases[i].behaviour, "%s", cases[i].name);
}

/* The device's name says what is wrong with it. */
static const char *device;

static const char *open_device(struct device_choice choice)
{
    device = choice.name ? choice.name : "mock";
    if (strcmp(device, "absent") == 0)
        case_fail("no such device");
    return device;
}

/* Enough of a kit to own host memory. */
static struct kit *enter_case(const char *name)
{
    static struct kit kit;
    (void)name;
    return &kit;
}

static void leave_case(void)
{
    if (strcmp(device, "objecting") == 0)
        case_fail("an objection");
}

static void close_device(void)
{
    if (strcmp(device, "leaking") == 0)
        case_fail("a leak");
}

static char folder[] = "/tmp/tilepipe-runner-XXXXXX";
static char text[8192];

static void read_text(const char *path)
{
    FILE *file = fopen(path, "r");
    if (!file) {
        fail_msg("%s is missing", path);
        return;
    }
    text[fread(text, 1, sizeof(text) - 1, file)] = '\0';
    fclose(file);
}

/* Leaves all that was printed in `text`. */
static int run_with(char **arguments)
{
    static const struct suite_hooks hooks = {add_cases, open_device, enter_case, leave_case,
                                             close_device};
    int count = 0;
    while (arguments[count])
        count++;

    fflush(NULL);
    const int saved[] = {dup(STDOUT_FILENO), dup(STDERR_FILENO)};
    const int output = open("output", O_WRONLY | O_CREAT | O_TRUNC, 0600);
    if (output < 0 || saved[0] < 0 || saved[1] < 0)
        abort();
    dup2(output, STDOUT_FILENO);
    dup2(output, STDERR_FILENO);
    const int status = run_suite(&hooks, count, arguments);
    fflush(NULL);
    for (int i = 0; i < 2; i++) {
        dup2(saved[i], STDOUT_FILENO + i);
        close(saved[i]);
    }
    close(output);
    read_text("output");
    return status;
}

#define RUN(...) run_with((char *[]){"runner", __VA_ARGS__, NULL})

static void assert_says(const char *part)
{
    if (!strstr(text, part))
        fail_msg("\"%s\" is missing from:\n%s", part, text);
}

static void assert_ends_with(const char *line)
{
    assert_true(strlen(text) >= strlen(line));
    assert_string_equal(text + strlen(text) - strlen(line), line);
}

static void survives_every_kind_of_failure(void **state)
{
    (void)state;
    assert_int_equal(RUN("--timeout", "3"), STATUS_FAILED);
    assert_says("FAIL bad.empty: the case checked nothing\n");
    assert_says("FAIL fatal.crashes: crashed");
    assert_says("FAIL fatal.exits: exited with status 0\n");
    assert_says("FAIL fatal.hangs: timed out after 3 s\n");
    assert_says("FAIL fatal.abandons: device lost\n");
    assert_says("FAIL picture.nan");
    assert_says("[10/11]\n");
    assert_ends_with("\n2 passed, 8 failed, 1 skipped\n");
}

static void a_skip_is_neither_pass_nor_failure(void **state)
{
    (void)state;
    assert_int_equal(RUN("--verbose", "skips"), STATUS_PASSED);
    assert_says("skip good.skips: unsupported: a feature\n");
    assert_ends_with("\n0 passed, 0 failed, 1 skipped\n");
}

static void patterns_match_whole_parts(void **state)
{
    (void)state;
    assert_int_equal(RUN("--list", "P1"), STATUS_PASSED);
    assert_string_equal(text, "good.P1\n");
    assert_int_equal(RUN("--list", "good.P*", "bad", "--exclude", "e?pty"), STATUS_PASSED);
    assert_string_equal(text, "good.P1\nbad.fails\ngood.P10\n");
}

static void shards_divide_the_selection(void **state)
{
    (void)state;
    assert_int_equal(RUN("--list", "good", "--shard", "1/2"), STATUS_PASSED);
    assert_string_equal(text, "good.P1\ngood.P10\n");
    assert_int_equal(RUN("--list", "good", "--shard", "2/2"), STATUS_PASSED);
    assert_string_equal(text, "good.skips\n");
}

static void bad_arguments_run_nothing(void **state)
{
    (void)state;
    static char *const bad[][2] = {
        {"--shard", "0/2"}, {"--shard", "3/2"},     {"--shard", "1"},  {"--shard", "1/2x"},
        {"--timeout", "0"}, {"--timeout", "nan"},   {"--junit", NULL}, {"--what", NULL},
        {"goood", NULL},    {"--exclude", "goood"},
    };
    for (size_t i = 0; i < KIT_COUNT(bad); i++) {
        assert_int_equal(RUN(bad[i][0], bad[i][1]), STATUS_NOT_RUN);
        assert_says("See --");
    }
    assert_int_equal(RUN("--help"), STATUS_PASSED);
    assert_says("Usage: tilepipe-conformance");
}

static void trouble_with_the_device_is_no_pass(void **state)
{
    (void)state;
    assert_int_equal(RUN("--device", "absent"), STATUS_NOT_RUN);
    assert_string_equal(text, "Cannot open a device: no such device\n");
    assert_int_equal(RUN("--device", "objecting", "good"), STATUS_FAILED);
    assert_ends_with("\n0 passed, 3 failed, 0 skipped\n");
    assert_int_equal(RUN("--device", "leaking", "good"), STATUS_FAILED);
    assert_says("FAIL closing the device: a leak\n");
}

static void writes_junit(void **state)
{
    (void)state;
    assert_int_equal(RUN("--junit", "results.xml", "good", "fails"), STATUS_FAILED);
    read_text("results.xml");
    assert_says("<testsuite name=\"mock\" tests=\"4\" failures=\"1\" errors=\"0\" skipped=\"1\">");
    assert_says("<testcase classname=\"good\" name=\"good.P10\" time=\"");
    assert_says("<failure message=\"1 &#60; 2 &#38; &#34;so&#34; on\"/></testcase>");
    assert_says("<skipped message=\"unsupported: a feature\"/></testcase>");
    assert_ends_with("</testsuite>\n");

    assert_int_equal(RUN("--junit", "absent/results.xml", "good"), STATUS_NOT_RUN);
    assert_says("Cannot write absent/results.xml");
}

static void saves_pictures_of_a_failure(void **state)
{
    (void)state;
    assert_int_equal(RUN("--pictures", "pictures", "wrong"), STATUS_FAILED);
    assert_says("color: 1 texels differ; (5, 3) of layer 1, sample 0");
    static const char *const kinds[] = {"expected", "actual", "difference"};
    for (size_t i = 0; i < KIT_COUNT(kinds); i++) {
        char path[64];
        snprintf(path, sizeof(path), "pictures/picture.wrong.color.%s.png", kinds[i]);
        read_text(path);
        assert_memory_equal(text, "\x89PNG", 4);
    }
}

static int enter_folder(void **state)
{
    (void)state;
    return mkdtemp(folder) ? chdir(folder) : -1;
}

static int remove_folder(void **state)
{
    (void)state;
    glob_t found = {0};
    glob("*/*", 0, NULL, &found);
    glob("*", GLOB_APPEND, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++)
        remove(found.gl_pathv[i]);
    globfree(&found);
    return rmdir(folder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(survives_every_kind_of_failure),
        cmocka_unit_test(a_skip_is_neither_pass_nor_failure),
        cmocka_unit_test(patterns_match_whole_parts),
        cmocka_unit_test(shards_divide_the_selection),
        cmocka_unit_test(bad_arguments_run_nothing),
        cmocka_unit_test(trouble_with_the_device_is_no_pass),
        cmocka_unit_test(writes_junit),
        cmocka_unit_test(saves_pictures_of_a_failure),
    };
    return cmocka_run_group_tests(tests, enter_folder, remove_folder);
}
