#include "sweep/trial.h"

#include "files.h"
#include "options.h"
#include "sweep/compare.h"
#include "util/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct short_text tiling_options(struct tiling tiling)
{
    const char *const options[][2] = {{"--profile", tiling.profile},
                                      {"--tile-size", tiling.size},
                                      {"--tile-order", tiling.order}};
    struct short_text result = {""};
    for (size_t i = 0; i < TP_ARRAY_SIZE(options); i++) {
        size_t length = strlen(result.text);
        if (options[i][1]) {
            snprintf(result.text + length, sizeof(result.text) - length, " %s %s", options[i][0],
                     options[i][1]);
        }
    }
    return result;
}

/* The files are being written, which to the reader is the same as having been cut. */
static bool has_traced_all(const void *folder)
{
    struct trace_folder traces = open_traces(folder);
    bool has_stopped = false;
    for (size_t i = 0; i < traces.count; i++) {
        const struct trace *trace = &traces.files[i].trace;
        has_stopped |= trace->stop_reason == TP_STOP_LAST_FRAME || is_cut_short(trace);
    }
    close_traces(&traces);
    return has_stopped;
}

struct trial run_trial(char **program, struct tiling tiling, bool stops)
{
    static uint32_t serial;
    struct trial trial = {.folder = format_text("%s/%u", scratch_folder(), ++serial)};
    trial.output_path = format_text("%s/output", trial.folder);
    if (!tp_make_folders(trial.folder))
        fail("cannot make %s: %s", trial.folder, strerror(errno));
    apply_setting("the temporary folder", "TILEPIPE_TRACE", trial.folder);
    apply_setting("a profile", "TILEPIPE_PROFILE", tiling.profile ? tiling.profile : "");
    apply_setting("a tile size", "TILEPIPE_TILE_SIZE", tiling.size ? tiling.size : "");
    apply_setting("a tile order", "TILEPIPE_TILE_ORDER", tiling.order ? tiling.order : "");

    trial.outcome = launch_program(
        &(struct launch){program, trial.output_path, stops ? has_traced_all : NULL, trial.folder});
    if (trial.outcome.interruption)
        exit(128 + trial.outcome.interruption);

    trial.traces = open_traces(trial.folder);
    for (size_t i = 0; i < trial.traces.count; i++) {
        const struct trace *trace = &trial.traces.files[i].trace;
        trial.pass_count += trace->pass_count;
        trial.is_cut_short |= is_cut_short(trace);
        trial.goes_on |= trace->stop_reason == TP_STOP_LAST_FRAME;
    }
    return trial;
}

void release_trial(struct trial *trial)
{
    close_traces(&trial->traces);
    remove_scratch(trial->folder);
    free(trial->output_path);
    free(trial->folder);
}

struct short_text ending_text(const struct trial *trial)
{
    struct short_text result;
    struct outcome outcome = trial->outcome;
    if (outcome.signal)
        snprintf(result.text, sizeof(result.text), "is ended by a signal (%s)",
                 strsignal(outcome.signal));
    else
        snprintf(result.text, sizeof(result.text), "exits with status %d", outcome.status);
    return result;
}

void print_output(const struct trial *trial, uint32_t line_count)
{
    int file = open(trial->output_path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return;
    struct tp_bytes output = {0};
    lseek(file, -4096, SEEK_END); /* a shorter file is read whole */
    read_all(file, &output);
    close(file);

    size_t start = output.size_B ? output.size_B - 1 : 0;
    while (start && (output.data[start - 1] != '\n' || --line_count))
        start--;
    char *rest;
    for (char *line = strtok_r(output.data + start, "\n", &rest); line;
         line = strtok_r(NULL, "\n", &rest))
        printf("    | %s\n", printable(line).text);
    tp_bytes_release(&output);
}
