#include "commands.h"
#include "config.h"
#include "support.h"

#include <stdio.h>
#include <string.h>

static const char usage[] =
    "Usage: tilepipe COMMAND [OPTION...]\n"
    "Finds the tile bugs of a Vulkan program, on an emulated tiled GPU.\n"
    "\n"
    "  run      Run a program on the driver, with the checker or a trace\n"
    "  sweep    Run it under many tile sizes, orders and profiles, and compare its passes\n"
    "  info     List the profiles, or give the tile grid for some attachments\n"
    "  report   Turn a trace into one HTML page\n"
    "\n"
    "  --version\n"
    "\n"
    "See `tilepipe COMMAND --help`, and `man tilepipe`.\n";

static const struct {
    const char *name;
    int (*run)(int argc, char **argv);
} commands[] = {
    {"run", run_command},
    {"sweep", sweep_command},
    {"info", info_command},
    {"report", report_command},
};

int main(int argc, char **argv)
{
    /* Lines must keep their order among those of the program, and of standard error. */
    setvbuf(stdout, NULL, _IOLBF, 0);
    if (argc < 2) {
        fputs(usage, stderr);
        return STATUS_ERROR;
    }
    if (is_same(argv[1], "--help") || is_same(argv[1], "-h") || is_same(argv[1], "help")) {
        fputs(usage, stdout);
        return STATUS_OK;
    }
    if (is_same(argv[1], "--version")) {
        puts("tilepipe " TOOL_VERSION);
        return STATUS_OK;
    }
    for (size_t i = 0; i < TP_ARRAY_SIZE(commands); i++) {
        if (is_same(argv[1], commands[i].name))
            return commands[i].run(argc - 1, argv + 1);
    }
    fail("\"%s\" is not a command; see tilepipe --help", argv[1]);
}
