/* Shared between the runner's own files. */
#pragma once

#include "runner.h"

struct options {
    bool list, verbose, help;
    struct device_choice device;
    unsigned shard, shard_count; /* the first shard is 1 */
    double timeout_s;
    const char *junit_path, *evidence_folder;
    /* Patterns. Each array is ended by NULL. */
    const char **include, **exclude;
};

enum verdict {
    PASSED,
    FAILED,
    SKIPPED,
    VERDICT_COUNT
};

struct result {
    enum verdict verdict;
    bool worker_ended;
    double time_s;
    char message[1024];
};

struct test_case {
    char *name;
    case_function *run;
    void *params;
    struct result result;
};

struct suite {
    struct test_case *cases;
    size_t count, capacity;
};

extern const char usage_text[];

/* Says what is wrong on standard error. Call options_free() either way. */
bool options_parse(struct options *options, int argc, char **argv);
void options_free(struct options *options);

/* Exits when memory runs out. */
void *reallocate(void *memory, size_t size_B);
/* Drops the cases that the options leave out. Returns false if a pattern matches none. */
bool suite_select(struct suite *suite, const struct options *options);
void suite_free(struct suite *suite);

/* Sends a result for opening the device, one for each case from `first` on, and one for closing. */
_Noreturn void worker_main(const struct suite_hooks *hooks, const struct options *options,
                           const struct suite *suite, size_t first, int pipe);

bool junit_write(const struct suite *suite, const size_t totals[VERDICT_COUNT], const char *device,
                 const char *path);
