#include "util/bits.h"
#include "util/settings.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

static int clear_environment(void **state)
{
    (void)state;
    return clearenv();
}

static struct tp_settings read_with(const char *name, const char *value)
{
    struct tp_settings settings;
    struct tp_message error;
    setenv(name, value, 1);
    assert_true(tp_settings_read(&settings, &error));
    return settings;
}

static void an_empty_variable_leaves_the_defaults(void **state)
{
    (void)state;
    struct tp_settings settings = read_with("TILEPIPE_PROFILE", "  ");
    assert_string_equal(settings.profile->name, "generic");
    assert_int_equal(settings.forced_tile_size.width, 0);
    assert_int_equal(settings.tile_order, TP_TILE_ORDER_RASTER);
    assert_true(settings.thread_count >= 1);
    assert_int_equal(settings.debug, 0);
}

static void case_and_spaces_do_not_matter(void **state)
{
    (void)state;
    assert_string_equal(read_with("TILEPIPE_PROFILE", " Adreno740\n").profile->name, "adreno740");
    VkExtent2D size = read_with("TILEPIPE_TILE_SIZE", " 96X32 ").forced_tile_size;
    assert_int_equal(size.width, 96);
    assert_int_equal(size.height, 32);
    assert_int_equal(read_with("TILEPIPE_TILE_ORDER", "REVERSE").tile_order, TP_TILE_ORDER_REVERSE);
    assert_int_equal(read_with("TILEPIPE_THREADS", " 7 ").thread_count, 7);
    assert_int_equal(read_with("TILEPIPE_TIMEOUT", "12").timeout_ms, 12000);
    assert_int_equal(read_with("TILEPIPE_TIMEOUT", "1.05").timeout_ms, 1050);
    assert_int_equal(read_with("TILEPIPE_DEBUG", "IR, nopacking").debug,
                     TP_DEBUG_IR | TP_DEBUG_NO_PACKING);
}

static void a_random_order_takes_an_optional_seed(void **state)
{
    (void)state;
    assert_int_equal(read_with("TILEPIPE_TILE_ORDER", "random").tile_order, TP_TILE_ORDER_RANDOM);
    struct tp_settings settings = read_with("TILEPIPE_TILE_ORDER", "random:18446744073709551615");
    assert_int_equal(settings.tile_order, TP_TILE_ORDER_RANDOM);
    assert_int_equal(settings.tile_order_seed, UINT64_MAX);
}

static void a_bad_value_is_refused_with_what_is_accepted(void **state)
{
    (void)state;
    static const struct {
        const char *name, *value, *hint;
    } cases[] = {
        {"TILEPIPE_PROFILE", "adreno", "adreno840"},
        {"TILEPIPE_PROFILE", "generics", "generic"},
        {"TILEPIPE_TILE_SIZE", "96", "WxH"},
        {"TILEPIPE_TILE_SIZE", "96x", "WxH"},
        {"TILEPIPE_TILE_SIZE", "0x16", "multiples of 16"},
        {"TILEPIPE_TILE_SIZE", "16x24", "multiples of 16"},
        {"TILEPIPE_TILE_SIZE", "16x16x16", "WxH"},
        {"TILEPIPE_TILE_SIZE", "4294967312x16", "at most"},
        {"TILEPIPE_TILE_ORDER", "raster:1", "random:SEED"},
        {"TILEPIPE_TILE_ORDER", "random:", "random:SEED"},
        {"TILEPIPE_TILE_ORDER", "random:18446744073709551616", "random:SEED"},
        {"TILEPIPE_THREADS", "0", "from 1"},
        {"TILEPIPE_THREADS", "-2", "from 1"},
        {"TILEPIPE_THREADS", "2 cores", "from 1"},
        {"TILEPIPE_BIN_LIMIT", "1G", "MiB"},
        {"TILEPIPE_TIMEOUT", "10s", "seconds"},
        {"TILEPIPE_TIMEOUT", "0.0001", "seconds"},
        {"TILEPIPE_DEBUG", "ir,fast", "nouniform"},
        {"TILEPIPE_SAVE_FRAMES", "0", "from 1"},
        {"TILEPIPE_SAVE_FRAMES", "5-3", "10-12"},
        {"TILEPIPE_SAVE_FRAMES", "1,", "10-12"},
    };
    for (size_t i = 0; i < TP_ARRAY_SIZE(cases); i++) {
        struct tp_settings settings;
        struct tp_message error;
        setenv(cases[i].name, cases[i].value, 1);
        assert_false(tp_settings_read(&settings, &error));
        assert_non_null(strstr(error.text, cases[i].name));
        assert_non_null(strstr(error.text, cases[i].hint));
        unsetenv(cases[i].name);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(an_empty_variable_leaves_the_defaults, clear_environment),
        cmocka_unit_test_setup(case_and_spaces_do_not_matter, clear_environment),
        cmocka_unit_test_setup(a_random_order_takes_an_optional_seed, clear_environment),
        cmocka_unit_test_setup(a_bad_value_is_refused_with_what_is_accepted, clear_environment),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
