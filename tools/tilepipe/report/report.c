#include "commands.h"
#include "files.h"
#include "options.h"
#include "page_files.h"
#include "report/page_data.h"

#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char usage[] =
    "Usage: tilepipe report [OPTION...] DIR\n"
    "Turns the traces in a folder, or one trace, into one self-contained HTML page.\n"
    "\n"
    "  --output FILE  Where the page goes; it replaces no file but an earlier report.\n"
    "                 Default: a new file beside the trace, report.html or report-N.html\n"
    "  --frames A-B   Show only the passes of these frames\n";

/* How every report starts, and so how one is recognised. */
#define PAGE_START "<!DOCTYPE html>\n<!-- Made by tilepipe report. -->\n"

static struct page_summary build_page(struct tp_bytes *page, const struct trace_folder *traces,
                                      struct tp_frame_range frames)
{
    tp_bytes_print(page,
                   PAGE_START
                   "<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
                   "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                   "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                   "img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
                   "<title>tilepipe report</title>\n<style>\n%s</style>\n<body>\n"
                   "<noscript>This report needs JavaScript.</noscript>\n"
                   "<script id=\"data\" type=\"application/json\">",
                   page_css);
    struct page_summary summary = add_page_data(page, traces, frames);
    tp_bytes_print(page, "</script>\n<script>\n%s\n%s</script>\n</body>\n</html>\n", viewer_js,
                   page_js);
    return summary;
}

static bool may_replace(const char *path)
{
    struct stat status;
    if (lstat(path, &status) != 0)
        return true;
    char start[sizeof(PAGE_START)] = "";
    FILE *file = S_ISREG(status.st_mode) ? fopen(path, "r") : NULL;
    bool is_report = file && fread(start, sizeof(start) - 1, 1, file) && is_same(start, PAGE_START);
    if (file)
        fclose(file);
    return is_report;
}

/* Through another name, so that a failure leaves the earlier report whole. */
static char *write_named(const char *path, const struct tp_bytes *page)
{
    char *draft = NULL;
    for (uint32_t number = 1; !draft || !write_new_file(draft, page); number++) {
        free(draft);
        draft = format_text("%s.%u.part", path, number);
    }
    if (rename(draft, path) != 0) {
        int error = errno;
        unlink(draft);
        fail("cannot write %s: %s", path, strerror(error));
    }
    free(draft);
    return format_text("%s", path);
}

static char *write_beside(const char *trace_path, const struct tp_bytes *page)
{
    char *copy = format_text("%s", trace_path);
    const char *folder = dirname(copy);
    char *path = format_text("%s/report.html", folder);
    for (uint32_t number = 2; !write_new_file(path, page); number++) {
        free(path);
        path = format_text("%s/report-%u.html", folder, number);
    }
    free(copy);
    return path;
}

int report_command(int argc, char **argv)
{
    const char *output = NULL, *frames = "all";
    const struct option_spec options[] = {
        {"output", .value = &output},
        {"frames", .value = &frames},
        {0},
    };
    char **operands = parse_options(argc, argv, &(struct command_line){usage, options, false});
    if (!operands[0] || operands[1])
        fail("name one trace folder: tilepipe report DIR");
    if (output && !may_replace(output))
        fail("%s exists and is not a report, so it is left alone; choose another --output", output);
    apply_setting("--frames", "TILEPIPE_TRACE_FRAMES", frames);
    struct tp_frame_range range = current_settings().traced_frames;

    struct trace_folder traces = open_traces(operands[0]);
    if (!traces.count)
        fail("%s holds no trace; make one with: tilepipe run --trace DIR -- PROGRAM", operands[0]);
    for (size_t i = 0; i < traces.count; i++) {
        if (traces.files[i].trace.is_cut)
            tp_log("%s ends inside a record, which is left out", traces.files[i].path);
    }

    struct tp_bytes page = {0};
    struct page_summary summary = build_page(&page, &traces, range);
    char *path = output ? write_named(output, &page) : write_beside(traces.files->path, &page);
    if (summary.omitted_picture_count) {
        tp_log("the page had no room for %zu pictures; choose some frames with --frames",
               summary.omitted_picture_count);
    }
    printf("%s: %zu pass%s, %zu finding%s, %zu piece%s of advice\n", path, summary.pass_count,
           summary.pass_count == 1 ? "" : "es", summary.finding_count,
           plural(summary.finding_count), summary.advice_count, plural(summary.advice_count));
    free(path);
    tp_bytes_release(&page);
    close_traces(&traces);
    return STATUS_OK;
}
