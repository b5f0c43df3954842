/* Tells the user of a difference. */
#pragma once

#include "sweep/compare.h"
#include "sweep/trial.h"

/* Names the pass and what differs in it, and writes its pictures into `folder` under new names. */
void explain_difference(const struct difference *difference, const char *folder);

/* Prints a command line that a shell takes as it is. */
void print_run_command(struct tiling tiling, const char *more_options, char **program);
