/* The subcommands. Each takes its own name as argv[0], and returns the exit status. */
#pragma once

enum status {
    STATUS_OK,
    STATUS_FOUND, /* a finding, or a difference */
    STATUS_ERROR,
    STATUS_RANDOM,
};

int run_command(int argc, char **argv);
int sweep_command(int argc, char **argv);
int info_command(int argc, char **argv);
int report_command(int argc, char **argv);
