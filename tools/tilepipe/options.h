/* Command-line options, and the driver's settings that some of them stand for. */
#pragma once

#include "util/settings.h"

#include <stddef.h>

/* Either `value` or `flag` is set. A list of them ends with all zeros. */
struct option_spec {
    const char *name; /* without its dashes */
    const char **value;
    bool *flag;
};

struct command_line {
    const char *usage; /* printed for --help */
    const struct option_spec *options;
    /* Options then end at the first operand, since what follows is a program's. */
    bool ends_with_program;
};

/* Returns the operands, ended by NULL. Exits on --help and on an error. */
char **parse_options(int argc, char **argv, const struct command_line *line);

uint64_t parse_count(const char *option, const char *text, uint64_t lowest, uint64_t highest);

/* Puts a setting into the environment, or for NULL leaves it alone. Fails, naming the option, on a
 * value that the driver would refuse. */
void apply_setting(const char *option, const char *variable, const char *value);

/* What the driver would read from the environment. Fails where it would. */
struct tp_settings current_settings(void);
