#include "commands.h"
#include "files.h"
#include "launch.h"
#include "options.h"
#include "support.h"
#include "trace/folder.h"
#include "util/files.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char usage[] =
    "Usage: tilepipe run [OPTION...] -- PROGRAM [ARGUMENT...]\n"
    "Runs a Vulkan program with tilepipe as its only driver.\n"
    "\n"
    "  --profile NAME      The device to emulate; `tilepipe info` lists them\n"
    "  --tile-size WxH     Force the tile size; multiples of 16\n"
    "  --tile-order ORDER  raster, reverse, random or random:SEED\n"
    "  --threads N         The number of workers\n"
    "  --check             Report tile bugs, and exit with 1 if there was one\n"
    "  --trace DIR         Write a trace into DIR, for `tilepipe report`\n"
    "  --frames A-B        The frames to trace; default 1-10\n"
    "  --driver MANIFEST   Use another build of the driver\n"
    "\n"
    "The exit status is the program's, unless that is 0 and --check found something.\n";

/* Returns the number of traces that were there before. */
static size_t prepare_trace_folder(const char *folder)
{
    /* Absolute, since the program may change its folder. */
    char *path = tp_make_folders(folder) ? realpath(folder, NULL) : NULL;
    if (!path)
        fail("cannot trace into %s: %s", folder, strerror(errno));
    apply_setting("--trace", "TILEPIPE_TRACE", path);
    free(path);
    return count_traces(folder);
}

static void describe_trace_folder(const char *folder, size_t earlier_count)
{
    if (count_traces(folder) <= earlier_count) {
        tp_log("there is no trace, since the program created no device on tilepipe");
        return;
    }
    tp_log("to see the trace: tilepipe report %s", folder);
    if (earlier_count) {
        tp_log("%s also keeps %zu earlier trace%s, which the report will show too", folder,
               earlier_count, plural(earlier_count));
    }
}

/* The log has a line for each finding, and exists once the driver has had an instance. */
static enum status judge_findings(const char *log_path)
{
    FILE *log = fopen(log_path, "r");
    if (!log) {
        tp_log("nothing was checked, since the program did not use tilepipe");
        return STATUS_ERROR;
    }
    uint64_t count = 0;
    for (int c = getc(log); c != EOF; c = getc(log))
        count += c == '\n';
    fclose(log);
    tp_log("%" PRIu64 " finding%s", count, plural(count));
    return count ? STATUS_FOUND : STATUS_OK;
}

int run_command(int argc, char **argv)
{
    const char *profile = NULL, *tile_size = NULL, *tile_order = NULL, *threads = NULL;
    const char *trace = NULL, *frames = NULL, *driver = NULL;
    bool checks = false;
    const struct option_spec options[] = {
        {"profile", .value = &profile},
        {"tile-size", .value = &tile_size},
        {"tile-order", .value = &tile_order},
        {"threads", .value = &threads},
        {"check", .flag = &checks},
        {"trace", .value = &trace},
        {"frames", .value = &frames},
        {"driver", .value = &driver},
        {0},
    };
    char **program = parse_options(argc, argv, &(struct command_line){usage, options, true});
    apply_setting("--profile", "TILEPIPE_PROFILE", profile);
    apply_setting("--tile-size", "TILEPIPE_TILE_SIZE", tile_size);
    apply_setting("--tile-order", "TILEPIPE_TILE_ORDER", tile_order);
    apply_setting("--threads", "TILEPIPE_THREADS", threads);
    apply_setting("--frames", "TILEPIPE_TRACE_FRAMES", frames);
    struct tp_settings settings = current_settings();
    if (frames && !trace && !*settings.trace_folder)
        fail("--frames needs --trace");
    select_driver(driver);

    size_t earlier_count = trace ? prepare_trace_folder(trace) : 0;
    char *log_path = checks ? format_text("%s/findings", scratch_folder()) : NULL;
    apply_setting("--check", "TILEPIPE_FINDINGS_LOG", log_path);
    if (checks && settings.check == TP_CHECK_OFF)
        apply_setting("--check", "TILEPIPE_CHECK", "1");

    struct outcome outcome = launch_program(&(struct launch){.argv = program});
    if (outcome.signal && !outcome.interruption)
        tp_log("%s was ended by a signal: %s", program[0], strsignal(outcome.signal));
    enum status verdict = checks ? judge_findings(log_path) : STATUS_OK;
    free(log_path);
    if (trace)
        describe_trace_folder(trace, earlier_count);
    return outcome.status ? outcome.status : (int)verdict;
}
