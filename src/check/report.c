#include "check/report.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

const struct tp_finding *tp_report(struct tp_findings *findings, const struct tp_rule *rule,
                                   const struct tp_scene *scene, const char *format,
                                   va_list arguments)
{
    struct tp_message message;
    vsnprintf(message.text, sizeof(message.text), format, arguments);
    struct tp_finding finding = {
        .kind = rule->kind,
        .severity = rule->severity,
        .message = message.text,
        .advice = rule->advice,
        .pass = scene->pass ? *scene->pass : (struct tp_command_name){0},
        .command = scene->command ? *scene->command : (struct tp_command_name){0},
        .subpass = scene->subpass,
        .tile = scene->tile,
        .has_pixel = scene->has_pixel,
        .x = scene->x,
        .y = scene->y,
        .layer = scene->layer,
        .count = scene->count,
    };

    char vuid[128];
    const char *prefix = rule->vuid && rule->vuid[0] == '-' ? finding.command.function : "";
    if (rule->vuid && prefix) {
        snprintf(vuid, sizeof(vuid), "VUID-%s%s", prefix, rule->vuid);
        finding.vuid = vuid;
    }

    const struct tp_module_facts *module = scene->module;
    struct tp_source_place place = {0};
    if (module && scene->word)
        place = tp_module_locate(module, scene->word);
    if (module) {
        finding.shader = (struct tp_shader_place){
            .stage = module->stage,
            .words = module->words,
            .word_count = module->word_count,
            .word = scene->word,
            .instruction = place.instruction,
            .file = place.file,
            .line = place.line,
            .source_line = place.text[0] ? place.text : NULL,
        };
    }
    return tp_findings_add(findings, &finding);
}

__attribute__((format(printf, 2, 3))) static void append(struct tp_line *line, const char *format,
                                                         ...)
{
    size_t length = strlen(line->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line->text + length, sizeof(line->text) - length, format, arguments);
    va_end(arguments);
}

static void append_name(struct tp_line *line, const char *what, const char *name)
{
    if (name)
        append(line, ", %s \"%.120s\"", what, name);
}

static void describe_command(struct tp_line *line, const struct tp_command_name *name,
                             const char *heading, const char *object)
{
    append(line, " %s: %s", heading, name->function);
    if (name->number)
        append(line, " #%u", name->number);
    append_name(line, object, name->object);
    append_name(line, "labels", name->labels);
}

static const char *stage_name(VkShaderStageFlagBits stage)
{
    static const char *const names[] = {
        "Vertex", "Tessellation control", "Tessellation evaluation", "Geometry", "Fragment",
        "Compute"};
    return names[TP_MIN((size_t)__builtin_ctz(stage), TP_ARRAY_SIZE(names) - 1)];
}

static void describe_shader(struct tp_line *line, const struct tp_shader_place *shader)
{
    append(line, " %s shader:", stage_name(shader->stage));
    if (shader->file)
        append(line, " %.200s:%u,", shader->file, shader->line);
    if (shader->source_line)
        append(line, " `%s`,", shader->source_line);
    append(line, " %s at word %u.", shader->instruction, shader->word);
}

void tp_finding_describe(const struct tp_finding *finding, struct tp_line *line)
{
    line->text[0] = 0;
    append(line, "%s [%s]", finding->severity == TP_SEVERITY_ERROR ? "error" : "warning",
           tp_finding_kind_name(finding->kind));
    if (finding->vuid)
        append(line, " %s", finding->vuid);
    append(line, ": %s. To mend it: %s.", finding->message, finding->advice);

    if (finding->pass.function) {
        describe_command(line, &finding->pass, "Pass", "render pass");
        append(line, finding->subpass ? ", subpass %u." : ".", finding->subpass);
    }
    if (finding->command.function) {
        describe_command(line, &finding->command, "Command", "pipeline");
        append_name(line, "command buffer", finding->command.command_buffer);
        append(line, ".");
    }
    struct tp_rect tile = finding->tile;
    if (!tp_rect_is_empty(tile))
        append(line, " Tile: %dx%d at (%d, %d).", tile.x1 - tile.x0, tile.y1 - tile.y0, tile.x0,
               tile.y0);
    if (finding->has_pixel) {
        append(line, " Pixel: (%d, %d)", finding->x, finding->y);
        append(line, finding->layer ? ", layer %u." : ".", finding->layer);
    }
    if (finding->shader.instruction)
        describe_shader(line, &finding->shader);

    for (char *c = line->text; *c; c++) {
        if ((unsigned char)*c < ' ')
            *c = ' ';
    }
}

struct totals {
    uint64_t counts[TP_FINDING_KIND_COUNT];
    bool has_repeats;
};

static void add_to_totals(void *data, const struct tp_finding *finding)
{
    struct totals *totals = data;
    totals->counts[finding->kind] += finding->count;
    totals->has_repeats |= finding->count > 1;
}

bool tp_findings_summarize(struct tp_findings *findings, struct tp_line *line)
{
    struct totals totals = {0};
    tp_findings_visit(findings, add_to_totals, &totals);
    line->text[0] = 0;
    for (uint32_t kind = 0; kind < TP_FINDING_KIND_COUNT; kind++) {
        if (totals.counts[kind])
            append(line, "%s %" PRIu64 " %s",
                   line->text[0] ? "," : "with repeats, the checker counted", totals.counts[kind],
                   tp_finding_kind_name(kind));
    }
    return totals.has_repeats;
}
