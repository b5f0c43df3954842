/* Runs a suite from a command line. Cases run in a child process, which is replaced if it dies. */
#pragma once

#include "case.h"

enum {
    STATUS_PASSED,
    STATUS_FAILED,
    STATUS_NOT_RUN
};

struct device_choice {
    const char *name; /* may be NULL */
    bool validate;
};

/* All but add_cases() run in the child, and may give a verdict as a case does. */
struct suite_hooks {
    void (*add_cases)(struct suite *suite);
    /* Returns the device's name. */
    const char *(*open)(struct device_choice choice);
    struct kit *(*enter_case)(const char *name);
    /* Called whatever the verdict. */
    void (*leave_case)(void);
    void (*close)(void);
};

/* Returns the exit status. */
int run_suite(const struct suite_hooks *hooks, int argc, char **argv);
