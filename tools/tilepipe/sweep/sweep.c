#include "commands.h"
#include "options.h"
#include "sweep/verdict.h"
#include "util/limits.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DEFAULT_SIZES "whole,96x96,288x96,80x48,32x32"
#define DEFAULT_ORDERS "reverse,random:1"

static const char usage[] =
    "Usage: tilepipe sweep [OPTION...] -- PROGRAM [ARGUMENT...]\n"
    "Runs a program under many tilings, and compares what its render passes make.\n"
    "\n"
    "  --tile-sizes LIST   Default " DEFAULT_SIZES "; whole is a single tile\n"
    "  --tile-orders LIST  Default " DEFAULT_ORDERS "\n"
    "  --profiles LIST     Default all. Any of these lists may be `none`\n"
    "  --profile NAME      The profile of the reference, and for the sizes and orders\n"
    "  --compare WHAT      stored: the attachments that are stored\n"
    "                      pictures (default): also storage images of a pass's size\n"
    "                      all: also other attachments, images and buffers that it writes\n"
    "  --frames A-B        The frames to compare; default 1-10\n"
    "  --stop              End the program after them, for one that never exits\n"
    "  --output DIR        Where pictures of a difference go; default .\n"
    "  --driver MANIFEST   Use another build of the driver\n"
    "\n"
    "Exit status: 0 all agree, 1 a difference, 2 an error, 3 the program is random.\n";

enum {
    MAX_LIST_LENGTH = 64
};

struct list {
    struct short_text items[MAX_LIST_LENGTH];
    size_t count;
};

struct sweep {
    char **program;
    bool stops;
    const char *output;
    struct list sizes, orders, profiles;

    struct tiling base;
    struct trial reference;
    uint32_t agreeing_count, skipped_count;
    bool is_partial;

    /* The tiling with the earliest difference; or else the first with another exit status. */
    bool has_culprit;
    struct tiling culprit;
    struct difference difference;
};

/* Each item is tried on the driver's settings now, not some minutes into the sweep. */
static void parse_list(const char *option, const char *variable, const char *text,
                       struct list *list)
{
    for (bool has_more = strcasecmp(text, "none") != 0; has_more;) {
        size_t length = strcspn(text, ",");
        if (!length || length >= sizeof(list->items->text) || list->count == MAX_LIST_LENGTH)
            fail("%s must be `none`, or up to %d values between commas", option, MAX_LIST_LENGTH);
        char *item = memcpy(list->items[list->count++].text, text, length);
        bool is_whole = is_same(variable, "TILEPIPE_TILE_SIZE") && is_same(item, "whole");
        apply_setting(option, variable, is_whole ? NULL : item);
        has_more = text[length];
        text += length + 1;
    }
}

/* A tile that holds every pass of the reference, in the profile's alignment. */
static struct short_text whole_size(const struct trace_folder *traces, VkExtent2D alignment)
{
    uint64_t width = 1, height = 1;
    for (const struct trace_file *it = traces->files; it < traces->files + traces->count; it++) {
        for (size_t i = 0; i < it->trace.pass_count; i++) {
            const struct tp_pass_record *pass = &it->trace.passes[i].record;
            width = TP_MAX(width, pass->x + pass->width);
            height = TP_MAX(height, pass->y + pass->height);
        }
    }
    struct short_text size;
    snprintf(size.text, sizeof(size.text), "%" PRIu64 "x%" PRIu64,
             TP_MIN(tp_round_up(width, alignment.width), (uint64_t)TP_MAX_IMAGE_SIZE),
             TP_MIN(tp_round_up(height, alignment.height), (uint64_t)TP_MAX_IMAGE_SIZE));
    return size;
}

static struct trial begin_row(const struct sweep *sweep, const char *title, struct tiling tiling)
{
    printf("%-42s ", title ? title : tiling_options(tiling).text + 1);
    fflush(stdout);
    return run_trial(sweep->program, tiling, sweep->stops);
}

static bool ends_otherwise(const struct sweep *sweep, const struct trial *trial)
{
    return trial->outcome.status != sweep->reference.outcome.status;
}

static void finish_row(const struct sweep *sweep, const struct trial *trial,
                       const struct difference *difference)
{
    if (difference->kind)
        printf("differs from pass %zu", difference->position + 1);
    if (ends_otherwise(sweep, trial))
        printf("%s%s", difference->kind ? ", and " : "", ending_text(trial).text);
    puts(difference->kind || ends_otherwise(sweep, trial) ? "" : "same");
    if (ends_otherwise(sweep, trial))
        print_output(trial, 3);
}

static void run_reference(struct sweep *sweep)
{
    struct trial *reference = &sweep->reference;
    *reference = begin_row(sweep, "reference", sweep->base);
    printf("%zu pass%s", reference->pass_count, reference->pass_count == 1 ? "" : "es");
    if (reference->outcome.status)
        printf(", and %s", ending_text(reference).text);
    putchar('\n');
    if (reference->outcome.status || !reference->pass_count)
        print_output(reference, 10);
    if (!reference->pass_count)
        fail("there is nothing to compare: the program ran no render pass in the chosen frames");
    sweep->is_partial = reference->is_cut_short;
}

static bool is_repeatable(const struct sweep *sweep)
{
    struct trial again = begin_row(sweep, "reference, again", sweep->base);
    struct difference difference = compare_runs(&sweep->reference.traces, &again.traces);
    bool is_alike = !difference.kind && !ends_otherwise(sweep, &again);
    finish_row(sweep, &again, &difference);
    if (!is_alike) {
        puts("\nThe program is random: two runs with the same settings differ, so tilings cannot "
             "be compared.");
        if (difference.kind)
            explain_difference(&difference, sweep->output);
        puts("Give it a fixed time step and seed. If it has them, look for uninitialised memory, "
             "or\nfor a race between invocations, which TILEPIPE_THREADS=1 hides.");
    }
    release_difference(&difference);
    release_trial(&again);
    return is_alike;
}

/* A program may well decline a device that lacks a feature. */
static bool declines_profile(const struct sweep *sweep, const struct trial *trial,
                             const struct difference *difference)
{
    return difference->kind == DIFFERENCE_PASSES && trial->pass_count == difference->position &&
           trial->outcome.status && ends_otherwise(sweep, trial) &&
           (!trial->outcome.signal || !trial->pass_count);
}

/* Returns whether it agrees with the reference. */
static bool try_tiling(struct sweep *sweep, struct tiling tiling)
{
    struct trial trial = begin_row(sweep, NULL, tiling);
    struct difference difference = compare_runs(&sweep->reference.traces, &trial.traces);
    bool agrees = !difference.kind && !ends_otherwise(sweep, &trial);
    sweep->is_partial |= trial.is_cut_short;

    if (tiling.profile != sweep->base.profile && declines_profile(sweep, &trial, &difference)) {
        printf("skipped: it %s\n", ending_text(&trial).text);
        print_output(&trial, 1);
        sweep->skipped_count++;
    } else {
        finish_row(sweep, &trial, &difference);
        bool is_earlier = difference.kind && (!sweep->difference.kind ||
                                              difference.position < sweep->difference.position);
        sweep->agreeing_count += agrees;
        if (is_earlier || (!agrees && !sweep->has_culprit)) {
            release_difference(&sweep->difference);
            sweep->difference = difference;
            sweep->culprit = tiling;
            sweep->has_culprit = true;
            difference = (struct difference){0};
        }
    }
    release_difference(&difference);
    release_trial(&trial);
    return agrees;
}

static void try_tilings(struct sweep *sweep, const struct tp_profile *profile)
{
    const char *base = sweep->base.profile;
    const char *last_size = NULL;
    for (size_t i = 0; i < sweep->sizes.count; i++) {
        struct short_text *size = &sweep->sizes.items[i];
        bool is_whole = is_same(size->text, "whole");
        if (is_whole)
            *size = whole_size(&sweep->reference.traces, profile->tile_alignment);
        if (try_tiling(sweep, (struct tiling){base, size->text, NULL}) && !is_whole)
            last_size = size->text;
    }
    /* The profile's own size may give a single tile, which has no order. */
    for (size_t i = 0; i < sweep->orders.count; i++) {
        try_tiling(sweep, (struct tiling){base, NULL, sweep->orders.items[i].text});
        if (last_size)
            try_tiling(sweep, (struct tiling){base, last_size, sweep->orders.items[i].text});
    }
    for (size_t i = 0; i < sweep->profiles.count; i++) {
        if (strcasecmp(sweep->profiles.items[i].text, profile->name) != 0)
            try_tiling(sweep, (struct tiling){sweep->profiles.items[i].text, NULL, NULL});
    }
}

static int conclude(const struct sweep *sweep)
{
    putchar('\n');
    if (sweep->is_partial)
        puts("Some passes were not compared, since a trace reached TILEPIPE_TRACE_LIMIT.");
    if (!sweep->has_culprit) {
        printf("No difference under %u other tiling%s", sweep->agreeing_count,
               plural(sweep->agreeing_count));
        if (sweep->skipped_count)
            printf("; %u skipped", sweep->skipped_count);
        puts(".");
        if (sweep->reference.goes_on)
            puts("The program went on after the frames that were compared; --frames chooses them.");
        return STATUS_OK;
    }

    if (sweep->difference.kind)
        explain_difference(&sweep->difference, sweep->output);
    else
        puts("The passes agree, but the program ends in another way.");
    puts("These two runs reproduce it:");
    print_run_command(sweep->base, "", sweep->program);
    print_run_command(sweep->culprit, "", sweep->program);
    bool blames_base =
        sweep->difference.kind == DIFFERENCE_PIXELS && !sweep->difference.other_has_more_tiles;
    puts("To look for the cause:");
    print_run_command(blames_base ? sweep->base : sweep->culprit, " --check --trace trace",
                      sweep->program);
    return STATUS_FOUND;
}

/* What is not stored, and small images and buffers, often follow the tile grid by design. */
static void choose_compared(const char *what)
{
    bool is_all = strcasecmp(what, "all") == 0, is_stored = strcasecmp(what, "stored") == 0;
    if (!is_all && !is_stored && strcasecmp(what, "pictures") != 0)
        fail("--compare must be stored, pictures or all");
    apply_setting("--compare", "TILEPIPE_TRACE_PICTURES", is_all ? "all" : "stored");
    apply_setting("--compare", "TILEPIPE_TRACE_OUTPUTS", is_stored ? "none" : what);
}

int sweep_command(int argc, char **argv)
{
    struct sweep sweep = {.output = "."};
    const char *sizes = DEFAULT_SIZES, *orders = DEFAULT_ORDERS, *profiles = NULL;
    const char *compared = "pictures", *frames = NULL, *driver = NULL;
    const struct option_spec options[] = {
        {"tile-sizes", .value = &sizes},  {"tile-orders", .value = &orders},
        {"profiles", .value = &profiles}, {"profile", .value = &sweep.base.profile},
        {"compare", .value = &compared},  {"frames", .value = &frames},
        {"stop", .flag = &sweep.stops},   {"output", .value = &sweep.output},
        {"driver", .value = &driver},     {0},
    };
    sweep.program = parse_options(argc, argv, &(struct command_line){usage, options, true});
    unsetenv("TILEPIPE_TILE_SIZE");
    unsetenv("TILEPIPE_TILE_ORDER");
    parse_list("--tile-sizes", "TILEPIPE_TILE_SIZE", sizes, &sweep.sizes);
    parse_list("--tile-orders", "TILEPIPE_TILE_ORDER", orders, &sweep.orders);
    for (uint32_t i = 0; i < (profiles ? 1 : tp_profile_count); i++) {
        parse_list("--profiles", "TILEPIPE_PROFILE", profiles ? profiles : tp_profiles[i].name,
                   &sweep.profiles);
    }
    apply_setting("--profile", "TILEPIPE_PROFILE", sweep.base.profile ? sweep.base.profile : "");
    apply_setting("--frames", "TILEPIPE_TRACE_FRAMES", frames);
    choose_compared(compared);
    const struct tp_profile *profile = current_settings().profile;
    select_driver(driver);

    run_reference(&sweep);
    int status = STATUS_RANDOM;
    if (is_repeatable(&sweep)) {
        try_tilings(&sweep, profile);
        status = conclude(&sweep);
    }
    release_difference(&sweep.difference);
    release_trial(&sweep.reference);
    return status;
}
