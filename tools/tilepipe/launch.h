/* Runs a program on the driver. */
#pragma once

#include <stdbool.h>

/* Makes the Vulkan loader of every later launch see tilepipe alone: the driver of `manifest`, or
 * for NULL the one that was built or installed with this command. */
void select_driver(const char *manifest);

struct launch {
    char **argv;
    /* Optional. The program then gets no input, writes to this new file, and has a process group
     * of its own. */
    const char *output;
    /* Optional, and needs `output`. Asked now and then; the program is ended once it says so. */
    bool (*has_done_enough)(const void *data);
    const void *data;
};

struct outcome {
    int status;       /* as a shell gives it; zero for a program that had done enough */
    int signal;       /* that ended it by itself, or zero */
    int interruption; /* a signal that this command got and passed on, or zero */
};

/* Exits, with a shell's status, if the program cannot be started. */
struct outcome launch_program(const struct launch *launch);
