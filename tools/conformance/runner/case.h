/* What a case needs from the runner: a place in the suite, and ways to give a verdict. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(index) __attribute__((format(printf, index, (index) + 1)))

struct kit;
struct suite;

typedef void case_function(struct kit *kit, const void *params);

/* The suite keeps a copy of `params`. Names must be unique. */
void suite_add(struct suite *suite, case_function *run, const void *params, size_t params_size_B,
               const char *name_format, ...) PRINTF_LIKE(5);
#define ADD_CASE(suite, run, ...) suite_add(suite, run, NULL, 0, __VA_ARGS__)
#define ADD_CASE_WITH(suite, run, params, ...) \
    suite_add(suite, run, params, sizeof(*(params)), __VA_ARGS__)

/* These end the running case. After case_abandon() the next one gets a new process. */
_Noreturn void case_fail(const char *format, ...) PRINTF_LIKE(1);
_Noreturn void case_skip(const char *format, ...) PRINTF_LIKE(1);
_Noreturn void case_abandon(const char *message);

/* A case that returns without having checked anything fails. */
void case_count_check(void);
#define EXPECT(condition, ...) (case_count_check(), (condition) ? (void)0 : case_fail(__VA_ARGS__))
#define EXPECT_EQUAL(actual, expected) \
    case_expect_equal((long long)(actual), (long long)(expected), #actual)
void case_expect_equal(long long actual, long long expected, const char *what);

#define REQUIRE(condition, what) ((condition) ? (void)0 : case_skip("unsupported: %s", what))

/* FOLDER/CASE.SUFFIX, for evidence of a failure. It lasts until the next call. */
const char *case_evidence_path(const char *suffix);
