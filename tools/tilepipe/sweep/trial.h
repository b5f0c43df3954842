/* One run of the program under one tiling, with its trace. */
#pragma once

#include "launch.h"
#include "trace/folder.h"

/* NULL is the driver's default. */
struct tiling {
    const char *profile, *size, *order;
};

/* As options of `tilepipe run`, each after a space. */
struct short_text tiling_options(struct tiling tiling);

struct trial {
    struct outcome outcome;
    struct trace_folder traces;
    size_t pass_count;
    bool is_cut_short;
    bool goes_on; /* after the last traced frame */
    char *folder, *output_path;
};

/* With `stops`, the program is ended once its last frame is traced. Exits when interrupted. */
struct trial run_trial(char **program, struct tiling tiling, bool stops);
/* Removes its files too. */
void release_trial(struct trial *trial);

/* "exits with status 1" */
struct short_text ending_text(const struct trial *trial);
/* Prints the last lines that the program wrote. */
void print_output(const struct trial *trial, uint32_t line_count);
