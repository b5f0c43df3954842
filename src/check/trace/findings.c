/* Findings go into the trace whatever their frame, since each is told only once. */
#include "check/trace/state.h"

/* The array `written_findings` holds one for each finding in the file. */
struct written_finding {
    const struct tp_finding *finding;
    uint64_t count; /* as the file has it */
};

static void add_finding_record(struct tp_records *records, const struct tp_finding *finding,
                               uint64_t frame)
{
    const struct tp_shader_place *shader = &finding->shader;
    struct tp_rect tile = tp_rect_is_empty(finding->tile) ? (struct tp_rect){0} : finding->tile;
    struct tp_finding_record numbers = {
        .frame = frame,
        .count = finding->count,
        .is_error = finding->severity == TP_SEVERITY_ERROR,
        .pass_number = finding->pass.number,
        .subpass = finding->subpass,
        .command_number = finding->command.number,
        .tile_x = (uint64_t)tile.x0,
        .tile_y = (uint64_t)tile.y0,
        .tile_width = (uint64_t)(tile.x1 - tile.x0),
        .tile_height = (uint64_t)(tile.y1 - tile.y0),
        .has_pixel = finding->has_pixel,
        .x = finding->x,
        .y = finding->y,
        .layer = finding->layer,
        .stage = shader->stage,
        .word = shader->word,
        .line = shader->line,
    };
    tp_record_begin(records, TP_RECORD_FINDING, &numbers, sizeof(numbers));
    tp_record_add_text(records, tp_finding_kind_name(finding->kind));
    tp_record_add_text(records, finding->vuid);
    tp_record_add_text(records, finding->message);
    tp_record_add_text(records, finding->advice);
    tp_record_add_name(records, &finding->pass);
    tp_record_add_name(records, &finding->command);
    tp_record_add_text(records, shader->instruction);
    tp_record_add_text(records, shader->file);
    tp_record_add_text(records, shader->source_line);
    tp_record_add_part(records, shader->words, shader->word_count * sizeof(uint32_t));
    tp_record_end(records);
}

static void on_finding(void *data, const struct tp_finding *finding)
{
    struct tp_trace *trace = data;
    uint64_t frame = trace->running_frame;
    if (!frame)
        frame = tp_trace_open_frame(trace);

    struct tp_records records = {0};
    add_finding_record(&records, finding, frame);
    struct written_finding written = {finding, finding->count};
    if (tp_trace_output_finding(&trace->output, &records))
        tp_bytes_add(&trace->written_findings, &written, sizeof(written));
    tp_trace_output_event(
        &trace->output,
        &(struct tp_trace_event){"finding", tp_finding_kind_name(finding->kind), .frame = frame});
}

/* Writes each count that has grown by `factor` at least. */
static void write_repeats(struct tp_trace *trace, uint64_t factor)
{
    struct written_finding *written = (struct written_finding *)trace->written_findings.data;
    for (size_t i = 0; i < trace->written_findings.size_B / sizeof(*written); i++) {
        struct tp_repeats_record numbers = {i, written[i].finding->count};
        if (numbers.count == written[i].count || numbers.count / factor < written[i].count)
            continue;
        written[i].count = numbers.count;
        struct tp_records records = {0};
        tp_record_begin(&records, TP_RECORD_REPEATS, &numbers, sizeof(numbers));
        tp_record_end(&records);
        tp_trace_output_finding(&trace->output, &records);
    }
}

/* A program that runs on must not fill the trace with counts. */
static void on_repeat(void *data, const struct tp_finding *finding)
{
    (void)finding;
    write_repeats(data, 2);
}

void tp_trace_subscribe(struct tp_trace *trace, struct tp_findings *findings)
{
    trace->subscriber =
        (struct tp_subscriber){.on_finding = on_finding, .on_repeat = on_repeat, .data = trace};
    tp_findings_subscribe(findings, &trace->subscriber);
}

void tp_trace_finish_findings(struct tp_trace *trace)
{
    write_repeats(trace, 1);
    tp_bytes_release(&trace->written_findings);
}
