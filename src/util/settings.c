#include "util/settings.h"

#include "util/bits.h"
#include "util/limits.h"

#include <sched.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MAX_THREADS = 1024,
    MAX_TIMEOUT_S = 1000000,
};

/* A piece of a variable's value. The helpers below ignore the process's locale. */
struct text {
    const char *begin, *end;
};

static const char *const debug_names[] = {
    "ir",     "llvm",      "verify",       "perf",     "avx2",
    "sse4",   "nouniform", "nocontiguous", "noinline", "nopacking",
    "nowide", "nocoarse",  "noahead",      "nostream", "noskip",
};

static bool is_space(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static int lower_case(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static struct text trim(struct text text)
{
    while (text.begin < text.end && is_space(*text.begin))
        text.begin++;
    while (text.begin < text.end && is_space(text.end[-1]))
        text.end--;
    return text;
}

/* Cuts `head` at its first separator and leaves the rest in `tail`. False when there is none. */
static bool split(struct text *head, char separator, struct text *tail)
{
    for (const char *c = head->begin; c < head->end; c++) {
        if (lower_case(*c) == separator) {
            *tail = trim((struct text){c + 1, head->end});
            *head = trim((struct text){head->begin, c});
            return true;
        }
    }
    return false;
}

static bool is_word(struct text text, const char *word)
{
    for (; text.begin < text.end; text.begin++, word++) {
        if (lower_case(*text.begin) != *word)
            return false;
    }
    return !*word;
}

static bool parse_number(struct text text, uint64_t lowest, uint64_t highest, uint64_t *number)
{
    *number = 0;
    for (const char *c = text.begin; c < text.end; c++) {
        if (*c < '0' || *c > '9' || __builtin_mul_overflow(*number, 10, number) ||
            __builtin_add_overflow(*number, *c - '0', number))
            return false;
    }
    return text.begin < text.end && *number >= lowest && *number <= highest;
}

static void append(struct tp_message *list, const char *separator, const char *word)
{
    size_t length = strlen(list->text);
    snprintf(list->text + length, sizeof(list->text) - length, "%s%s", separator, word);
}

static bool parse_profile(struct text text, struct tp_settings *settings,
                          struct tp_message *accepted)
{
    for (uint32_t i = 0; i < tp_profile_count; i++) {
        if (is_word(text, tp_profiles[i].name)) {
            settings->profile = &tp_profiles[i];
            return true;
        }
        append(accepted, i ? ", " : "one of ", tp_profiles[i].name);
    }
    return false;
}

static bool parse_tile_side(struct text text, uint32_t *side)
{
    uint64_t number;
    bool is_valid = parse_number(text, TP_TILE_GRANULARITY, TP_MAX_IMAGE_SIZE, &number);
    *side = (uint32_t)number;
    return is_valid && number % TP_TILE_GRANULARITY == 0;
}

static bool parse_tile_size(struct text text, struct tp_settings *settings,
                            struct tp_message *accepted)
{
    tp_message_set(accepted, "WxH, both multiples of %d and at most %d, such as 96x64",
                   TP_TILE_GRANULARITY, TP_MAX_IMAGE_SIZE);
    struct text height;
    return split(&text, 'x', &height) && parse_tile_side(text, &settings->forced_tile_size.width) &&
           parse_tile_side(height, &settings->forced_tile_size.height);
}

static bool parse_tile_order(struct text text, struct tp_settings *settings,
                             struct tp_message *accepted)
{
    tp_message_set(accepted, "raster, reverse, random or random:SEED, with a whole number as SEED");
    struct text seed;
    bool has_seed = split(&text, ':', &seed);
    if (is_word(text, "random")) {
        settings->tile_order = TP_TILE_ORDER_RANDOM;
        return !has_seed || parse_number(seed, 0, UINT64_MAX, &settings->tile_order_seed);
    }
    if (is_word(text, "reverse")) {
        settings->tile_order = TP_TILE_ORDER_REVERSE;
        return !has_seed;
    }
    return is_word(text, "raster") && !has_seed;
}

static bool parse_threads(struct text text, struct tp_settings *settings,
                          struct tp_message *accepted)
{
    tp_message_set(accepted, "a whole number from 1 to %d", MAX_THREADS);
    uint64_t count;
    bool is_valid = parse_number(text, 1, MAX_THREADS, &count);
    settings->thread_count = (uint32_t)count;
    return is_valid;
}

static bool parse_check(struct text text, struct tp_settings *settings, struct tp_message *accepted)
{
    tp_message_set(accepted, "0, 1 or abort");
    settings->check = is_word(text, "1")       ? TP_CHECK_REPORT
                      : is_word(text, "abort") ? TP_CHECK_ABORT
                                               : TP_CHECK_OFF;
    return settings->check || is_word(text, "0");
}

static bool parse_debug(struct text text, struct tp_settings *settings, struct tp_message *accepted)
{
    for (uint32_t i = 0; i < TP_ARRAY_SIZE(debug_names); i++)
        append(accepted, i ? ", " : "a comma-separated list of ", debug_names[i]);

    for (bool has_more = true; has_more;) {
        struct text rest = text;
        has_more = split(&text, ',', &rest);
        uint32_t bit = 0;
        while (bit < TP_ARRAY_SIZE(debug_names) && !is_word(text, debug_names[bit]))
            bit++;
        if (bit == TP_ARRAY_SIZE(debug_names))
            return false;
        settings->debug |= 1u << bit;
        text = rest;
    }
    return true;
}

static bool parse_frame_range(struct text text, struct tp_frame_range *range)
{
    *range = (struct tp_frame_range){1, UINT64_MAX};
    if (is_word(text, "all"))
        return true;
    struct text last = text;
    split(&text, '-', &last);
    return parse_number(text, 1, UINT64_MAX, &range->first) &&
           parse_number(last, range->first, UINT64_MAX, &range->last);
}

static bool parse_save_frames(struct text text, struct tp_settings *settings,
                              struct tp_message *accepted)
{
    tp_message_set(accepted, "all, or up to %d frame numbers and ranges from 1, such as 1,10-12",
                   TP_MAX_SAVED_RANGES);
    for (bool has_more = true; has_more;) {
        struct text rest = text;
        has_more = split(&text, ',', &rest);
        if (settings->saved_range_count == TP_MAX_SAVED_RANGES ||
            !parse_frame_range(text, &settings->saved_ranges[settings->saved_range_count]))
            return false;
        settings->saved_range_count++;
        text = rest;
    }
    return true;
}

static bool parse_path(struct text text, char path[TP_MAX_PATH_B], struct tp_message *accepted)
{
    tp_message_set(accepted, "a path of fewer than %d bytes", TP_MAX_PATH_B);
    return snprintf(path, TP_MAX_PATH_B, "%.*s", (int)(text.end - text.begin), text.begin) <
           TP_MAX_PATH_B;
}

static bool parse_save_folder(struct text text, struct tp_settings *settings,
                              struct tp_message *accepted)
{
    return parse_path(text, settings->save_folder, accepted);
}

static bool parse_trace(struct text text, struct tp_settings *settings, struct tp_message *accepted)
{
    return parse_path(text, settings->trace_folder, accepted);
}

static bool parse_findings_log(struct text text, struct tp_settings *settings,
                               struct tp_message *accepted)
{
    return parse_path(text, settings->findings_log, accepted);
}

static bool parse_cache(struct text text, struct tp_settings *settings, struct tp_message *accepted)
{
    if (is_word(text, "off") || is_word(text, "0"))
        text.end = text.begin;
    return parse_path(text, settings->cache_folder, accepted);
}

static bool parse_trace_frames(struct text text, struct tp_settings *settings,
                               struct tp_message *accepted)
{
    tp_message_set(accepted, "all, a frame number from 1, or a range such as 10-12");
    return parse_frame_range(text, &settings->traced_frames);
}

static bool parse_mebibytes(struct text text, uint64_t least, uint64_t *size_B)
{
    bool is_valid = parse_number(text, least, UINT64_MAX >> 20, size_B);
    *size_B <<= 20;
    return is_valid;
}

static bool parse_trace_limit(struct text text, struct tp_settings *settings,
                              struct tp_message *accepted)
{
    tp_message_set(accepted, "a whole number of MiB, from 1");
    return parse_mebibytes(text, 1, &settings->trace_limit_B);
}

static bool parse_bin_limit(struct text text, struct tp_settings *settings,
                            struct tp_message *accepted)
{
    tp_message_set(accepted, "a whole number of MiB");
    return parse_mebibytes(text, 0, &settings->bin_limit_B);
}

static bool parse_timeout(struct text text, struct tp_settings *settings,
                          struct tp_message *accepted)
{
    tp_message_set(accepted, "up to %d seconds, such as 10 or 0.25, or 0 for none", MAX_TIMEOUT_S);
    struct text decimals = {text.end, text.end};
    uint64_t seconds, fraction_ms = 0;
    if (split(&text, '.', &decimals) &&
        (decimals.end - decimals.begin > 3 || !parse_number(decimals, 0, 999, &fraction_ms)))
        return false;
    for (ptrdiff_t digits = decimals.end - decimals.begin; digits < 3; digits++)
        fraction_ms *= 10;
    bool is_valid = parse_number(text, 0, MAX_TIMEOUT_S, &seconds);
    settings->timeout_ms = seconds * 1000 + fraction_ms;
    return is_valid;
}

static bool parse_trace_pictures(struct text text, struct tp_settings *settings,
                                 struct tp_message *accepted)
{
    tp_message_set(accepted, "all or stored");
    settings->traces_only_stored = is_word(text, "stored");
    return settings->traces_only_stored || is_word(text, "all");
}

static bool parse_trace_outputs(struct text text, struct tp_settings *settings,
                                struct tp_message *accepted)
{
    tp_message_set(accepted, "none, pictures or all");
    settings->traced_outputs = is_word(text, "all")        ? TP_TRACE_ALL_OUTPUTS
                               : is_word(text, "pictures") ? TP_TRACE_PICTURE_OUTPUTS
                                                           : TP_TRACE_NO_OUTPUTS;
    return settings->traced_outputs || is_word(text, "none");
}

static const struct {
    const char *name;
    bool (*parse)(struct text text, struct tp_settings *settings, struct tp_message *accepted);
} variables[] = {
    {"TILEPIPE_PROFILE", parse_profile},
    {"TILEPIPE_TILE_SIZE", parse_tile_size},
    {"TILEPIPE_TILE_ORDER", parse_tile_order},
    {"TILEPIPE_THREADS", parse_threads},
    {"TILEPIPE_BIN_LIMIT", parse_bin_limit},
    {"TILEPIPE_TIMEOUT", parse_timeout},
    {"TILEPIPE_CHECK", parse_check},
    {"TILEPIPE_FINDINGS_LOG", parse_findings_log},
    {"TILEPIPE_TRACE", parse_trace},
    {"TILEPIPE_TRACE_FRAMES", parse_trace_frames},
    {"TILEPIPE_TRACE_LIMIT", parse_trace_limit},
    {"TILEPIPE_TRACE_PICTURES", parse_trace_pictures},
    {"TILEPIPE_TRACE_OUTPUTS", parse_trace_outputs},
    {"TILEPIPE_CACHE", parse_cache},
    {"TILEPIPE_DEBUG", parse_debug},
    {"TILEPIPE_SAVE_FRAMES", parse_save_frames},
    {"TILEPIPE_SAVE_FOLDER", parse_save_folder},
};

static uint32_t usable_cpu_count(void)
{
    cpu_set_t cpus;
    long count = sched_getaffinity(0, sizeof(cpus), &cpus) == 0 ? CPU_COUNT(&cpus)
                                                                : sysconf(_SC_NPROCESSORS_ONLN);
    return (uint32_t)TP_CLAMP(count, 1, MAX_THREADS);
}

/* As the XDG base directory specification has it. */
static void find_cache_folder(char folder[TP_MAX_PATH_B])
{
    const char *caches = secure_getenv("XDG_CACHE_HOME"), *home = secure_getenv("HOME");
    int length = 0;
    if (caches && caches[0] == '/')
        length = snprintf(folder, TP_MAX_PATH_B, "%s/tilepipe", caches);
    else if (home && home[0] == '/')
        length = snprintf(folder, TP_MAX_PATH_B, "%s/.cache/tilepipe", home);
    if (length >= TP_MAX_PATH_B)
        folder[0] = '\0';
}

bool tp_settings_read(struct tp_settings *settings, struct tp_message *error)
{
    *settings = (struct tp_settings){
        .profile = &tp_profiles[0],
        .thread_count = usable_cpu_count(),
        .bin_limit_B = 256 << 20,
        .save_folder = ".",
        .traced_frames = {1, 10},
        .trace_limit_B = UINT64_C(1024) << 20,
    };
    find_cache_folder(settings->cache_folder);

    for (uint32_t i = 0; i < TP_ARRAY_SIZE(variables); i++) {
        /* The variables name files to write and machine code to load. */
        const char *value = secure_getenv(variables[i].name);
        if (!value)
            continue;
        struct text text = trim((struct text){value, value + strlen(value)});
        struct tp_message accepted = {0};
        if (text.begin < text.end && !variables[i].parse(text, settings, &accepted)) {
            tp_message_set(error, "%s is \"%.100s\", but must be %s", variables[i].name, value,
                           accepted.text);
            return false;
        }
    }
    return true;
}
