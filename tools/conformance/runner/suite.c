/* The list of cases, and choosing from it. */
#include "internal.h"

#include <fnmatch.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_NAME = 200
};

void *reallocate(void *memory, size_t size_B)
{
    void *moved = realloc(memory, size_B);
    if (!moved) {
        fputs("Out of memory.\n", stderr);
        exit(STATUS_NOT_RUN);
    }
    return moved;
}

static void *copy_of(const void *data, size_t size_B)
{
    return size_B ? memcpy(reallocate(NULL, size_B), data, size_B) : NULL;
}

void suite_add(struct suite *suite, case_function *run, const void *params, size_t params_size_B,
               const char *name_format, ...)
{
    char name[MAX_NAME];
    va_list arguments;
    va_start(arguments, name_format);
    vsnprintf(name, sizeof(name), name_format, arguments);
    va_end(arguments);

    for (size_t i = 0; i < suite->count; i++) {
        if (strcmp(suite->cases[i].name, name) == 0) {
            fprintf(stderr, "Two cases are named %s.\n", name);
            exit(STATUS_NOT_RUN);
        }
    }
    if (suite->count == suite->capacity) {
        suite->capacity = 2 * suite->capacity + 64;
        suite->cases = reallocate(suite->cases, suite->capacity * sizeof(*suite->cases));
    }
    suite->cases[suite->count++] = (struct test_case){
        .name = copy_of(name, strlen(name) + 1),
        .run = run,
        .params = copy_of(params, params_size_B),
    };
}

/* With dots around both, "P1" matches a whole part and so not "P10". */
static bool matches(const char *pattern, const char *name)
{
    char dotted_pattern[MAX_NAME + 4], dotted_name[MAX_NAME + 2];
    snprintf(dotted_pattern, sizeof(dotted_pattern), "*.%s.*", pattern);
    snprintf(dotted_name, sizeof(dotted_name), ".%s.", name);
    return fnmatch(dotted_pattern, dotted_name, 0) == 0;
}

static bool matches_any(const char **patterns, const char *name)
{
    while (*patterns && !matches(*patterns, name))
        patterns++;
    return *patterns;
}

/* A mistyped pattern must not look like a clean run. */
static bool all_match_something(const struct suite *suite, const char **patterns)
{
    for (; *patterns; patterns++) {
        size_t i = 0;
        while (i < suite->count && !matches(*patterns, suite->cases[i].name))
            i++;
        if (i == suite->count) {
            fprintf(stderr, "No case matches \"%s\". See --list.\n", *patterns);
            return false;
        }
    }
    return true;
}

static void free_case(struct test_case *test)
{
    free(test->name);
    free(test->params);
}

bool suite_select(struct suite *suite, const struct options *options)
{
    if (!all_match_something(suite, options->include) ||
        !all_match_something(suite, options->exclude))
        return false;

    size_t matched = 0, kept = 0;
    for (size_t i = 0; i < suite->count; i++) {
        struct test_case *test = &suite->cases[i];
        const bool wanted = (!*options->include || matches_any(options->include, test->name)) &&
                            !matches_any(options->exclude, test->name);
        if (wanted && matched++ % options->shard_count == options->shard - 1)
            suite->cases[kept++] = *test;
        else
            free_case(test);
    }
    suite->count = kept;
    return true;
}

void suite_free(struct suite *suite)
{
    for (size_t i = 0; i < suite->count; i++)
        free_case(&suite->cases[i]);
    free(suite->cases);
}
