#include "internal.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char usage_text[] =
    "Usage: tilepipe-conformance [OPTION...] [PATTERN...]\n"
    "\n"
    "Tests a Vulkan driver's tile shading, tile memory heap and tile properties.\n"
    "Runs the cases whose names match a PATTERN, or else all. A pattern matches the whole name\n"
    "or a run of its dotted parts, and may hold * and ?: spec, P4, 'R1.*.object'.\n"
    "\n"
    "  spec.*      what the Vulkan specification requires\n"
    "  choice.*    what tilepipe decides where it is silent (skipped on other drivers)\n"
    "  quirk.*     invalid use that tilepipe tolerates (skipped on other drivers)\n"
    "\n"
    "  --list              print the names, and run nothing\n"
    "  --exclude PATTERN   leave cases out; may be repeated\n"
    "  --shard K/N         run the Kth of N equal parts\n"
    "  --device TEXT       use the device with TEXT in its name\n"
    "  --validate          fail a case that the Khronos validation layer objects to\n"
    "  --timeout SECONDS   fail a case that takes longer (default: 60)\n"
    "  --junit FILE        write the results as JUnit XML\n"
    "  --pictures FOLDER   where the pictures of failures go (default: conformance-failures)\n"
    "  --verbose           print a line for every case\n"
    "  --help              print this text\n"
    "\n"
    "Exit status: 0 if no case failed, 1 if one did, 2 if the run could not be made.\n";

static void append(const char **list, const char *item)
{
    while (*list)
        list++;
    *list = item;
}

static bool parse_shard(struct options *options, const char *text)
{
    char *end;
    const unsigned long shard = strtoul(text, &end, 10);
    if (end[0] != '/' || !isdigit((unsigned char)end[1]))
        return false;
    const unsigned long count = strtoul(end + 1, &end, 10);
    options->shard = (unsigned)shard;
    options->shard_count = (unsigned)count;
    return !*end && shard >= 1 && shard <= count && count <= INT_MAX;
}

static bool parse_timeout(struct options *options, const char *text)
{
    char *end;
    options->timeout_s = strtod(text, &end);
    return !*end && options->timeout_s > 0 && options->timeout_s <= INT_MAX / 1000.0;
}

static bool parse_flag(struct options *options, const char *name)
{
    bool *flag = strcmp(name, "--list") == 0       ? &options->list
                 : strcmp(name, "--verbose") == 0  ? &options->verbose
                 : strcmp(name, "--validate") == 0 ? &options->device.validate
                 : strcmp(name, "--help") == 0     ? &options->help
                                                   : NULL;
    if (flag)
        *flag = true;
    return flag;
}

/* Returns a complaint, or NULL. */
static const char *parse_valued(struct options *options, const char *name, const char *value)
{
    if (strcmp(name, "--shard") == 0)
        return parse_shard(options, value) ? NULL : "needs K/N, with K from 1 to N";
    if (strcmp(name, "--timeout") == 0)
        return parse_timeout(options, value) ? NULL : "needs a positive number of seconds";

    if (strcmp(name, "--exclude") == 0)
        append(options->exclude, value);
    else if (strcmp(name, "--device") == 0)
        options->device.name = value;
    else if (strcmp(name, "--junit") == 0)
        options->junit_path = value;
    else if (strcmp(name, "--pictures") == 0)
        options->evidence_folder = value;
    else
        return "is not an option";
    return *value ? NULL : "needs a value";
}

static const char **empty_list(int capacity)
{
    const size_t size_B = ((size_t)capacity + 1) * sizeof(const char *);
    return memset(reallocate(NULL, size_B), 0, size_B);
}

bool options_parse(struct options *options, int argc, char **argv)
{
    *options = (struct options){
        .shard = 1,
        .shard_count = 1,
        .timeout_s = 60,
        .evidence_folder = "conformance-failures",
        .include = empty_list(argc),
        .exclude = empty_list(argc),
    };
    for (int i = 1; i < argc; i++) {
        const char *word = argv[i];
        if (word[0] != '-') {
            append(options->include, word);
        } else if (!parse_flag(options, word)) {
            const char *complaint = parse_valued(options, word, ++i < argc ? argv[i] : "");
            if (complaint) {
                fprintf(stderr, "%s %s. See --help.\n", word, complaint);
                return false;
            }
        }
    }
    return true;
}

void options_free(struct options *options)
{
    free(options->include);
    free(options->exclude);
}
