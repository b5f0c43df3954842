/* From a broken rule to a finding, and from a finding to the line that a person reads. */
#pragma once

#include "check/finding.h"
#include "jit/module_facts.h"

#include <stdarg.h>

struct tp_rule {
    enum tp_finding_kind kind;
    /* Optional, and without "VUID-". If it starts with a hyphen, the command's name goes first. */
    const char *vuid;
    const char *advice;
    enum tp_severity severity; /* a warning: the program may be valid, but not its results */
};

/* Where a rule was broken. Every member is optional. */
struct tp_scene {
    const struct tp_command_name *pass, *command;
    uint32_t subpass;
    struct tp_rect tile;
    bool has_pixel;
    int32_t x, y;
    uint32_t layer;
    const struct tp_module_facts *module;
    uint32_t word;
    uint64_t count;
};

/* Returns what tp_findings_add does. */
const struct tp_finding *tp_report(struct tp_findings *findings, const struct tp_rule *rule,
                                   const struct tp_scene *scene, const char *format,
                                   va_list arguments) __attribute__((format(printf, 4, 0)));

struct tp_line {
    char text[2048];
};

/* One line, whatever characters the application's names hold. */
void tp_finding_describe(const struct tp_finding *finding, struct tp_line *line);

/* How often each kind has happened. False, and no line, while nothing has been repeated. */
bool tp_findings_summarize(struct tp_findings *findings, struct tp_line *line);
