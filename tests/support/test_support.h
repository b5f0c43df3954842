/* cmocka and the kit together. A failure in the kit fails the running test. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "kit.h"

/* A test whose *state is a new kit. Any debug warning or error fails it. */
#define KIT_TEST(test) cmocka_unit_test_setup_teardown(test, test_create_kit, test_destroy_kit)
/* The same on lavapipe, under the validation layer where that is installed. */
#define LAVAPIPE_TEST(test) \
    cmocka_unit_test_setup_teardown(test, test_create_lavapipe_kit, test_destroy_kit)

int test_create_kit(void **state);
int test_create_lavapipe_kit(void **state);
int test_destroy_kit(void **state);

/* For a test that needs further kits. It ends each with test_finish(). */
struct kit *test_kit(const struct kit_options *options);
struct kit *test_lavapipe_kit(void);
void test_finish(struct kit *kit);

/* The driver's settings. NULL is the default. */
struct test_settings {
    const char *profile, *tile_size, *tile_order, *threads, *bin_limit;
};

struct kit *test_kit_with(struct test_settings settings);
/* The flags of TILEPIPE_DEBUG come on top of those that the test was started with. */
struct kit *test_kit_with_flags(struct test_settings settings, const char *flags);

/* The kit owns them. */
VkFence test_fence(struct kit *kit, VkFenceCreateFlags flags);
VkEvent test_event(struct kit *kit);

/* Fails if more than `outliers` pixels differ by more than `tolerance` in some channel. */
void assert_pictures_match(struct kit_picture actual, struct kit_picture expected,
                           uint32_t tolerance, size_t outliers);
