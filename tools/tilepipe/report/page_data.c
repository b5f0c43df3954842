#include "report/page_data.h"

#include "report/advice.h"
#include "report/glsl.h"
#include "trace/picture.h"

#include <string.h>

struct writer {
    struct tp_bytes *json;
    struct tp_frame_range frames;
    struct gallery gallery;
    struct page_summary summary;
};

/* Starts a member of an object, or for NULL an element of an array. */
static void begin_value(struct writer *w, const char *key)
{
    require_whole(w->json);
    if (!strchr("[{", w->json->data[w->json->size_B - 1]))
        tp_bytes_print(w->json, ",");
    if (key)
        tp_bytes_print(w->json, "\"%s\":", key);
}

static void open_value(struct writer *w, const char *key, char bracket)
{
    begin_value(w, key);
    tp_bytes_print(w->json, "%c", bracket);
}

static void close_value(struct writer *w, char bracket)
{
    tp_bytes_print(w->json, "%c\n", bracket);
}

static void add_number(struct writer *w, const char *key, uint64_t number)
{
    begin_value(w, key);
    tp_bytes_print(w->json, "%" PRIu64, number);
}

static void add_text(struct writer *w, const char *key, const char *text)
{
    begin_value(w, key);
    tp_bytes_add_json(w->json, text);
}

/* Numbers keep the names that they have in the trace. */
#define ADD_FIELD(w, record, field) add_number(w, #field, (record)->field)

static void add_name(struct writer *w, const char *key, const struct tp_command_name *name)
{
    open_value(w, key, '{');
    add_text(w, "function", name->function);
    add_number(w, "number", name->number);
    add_text(w, "command_buffer", name->command_buffer);
    add_text(w, "labels", name->labels);
    add_text(w, "object", name->object);
    close_value(w, '}');
}

static void add_heat_map(struct writer *w, const char *key, struct span map)
{
    open_value(w, key, '[');
    for (size_t i = 0; i < map.size_B / sizeof(uint32_t); i++)
        add_number(w, NULL, block_value(map, i));
    close_value(w, ']');
}

static void add_attachment(struct writer *w, const struct trace_file *file, const struct pass *pass,
                           const struct attachment *attachment)
{
    const struct tp_attachment_record *record = &attachment->record;
    const struct tp_format *format = format_of(attachment);
    open_value(w, NULL, '{');
    add_text(w, "role", attachment->role);
    add_text(w, "title", attachment->title);
    add_text(w, "format", format ? format->name + strlen("VK_FORMAT_") : "unknown");
    ADD_FIELD(w, record, aspect);
    ADD_FIELD(w, record, sample_count);
    ADD_FIELD(w, record, texel_B);
    ADD_FIELD(w, record, load_op);
    ADD_FIELD(w, record, store_op);
    ADD_FIELD(w, record, loaded_B);
    ADD_FIELD(w, record, stored_B);
    ADD_FIELD(w, record, drawn_B);
    add_number(w, "is_used_earlier", (record->flags & TP_ATTACHMENT_IS_USED_EARLIER) != 0);
    add_number(w, "is_used_later", (record->flags & TP_ATTACHMENT_IS_USED_LATER) != 0);
    struct picture_range pictures = add_to_gallery(&w->gallery, file, pass, attachment);
    add_number(w, "first_picture", pictures.first);
    add_number(w, "picture_count", pictures.count);
    close_value(w, '}');
}

static void add_advice(void *data, const struct advice *advice)
{
    struct writer *w = data;
    w->summary.advice_count++;
    open_value(w, NULL, '{');
    add_text(w, "kind", advice->kind);
    add_text(w, "text", advice->text.text);
    ADD_FIELD(w, advice, wasted_B);
    close_value(w, '}');
}

static void add_pass(struct writer *w, const struct trace_file *file, const struct pass *pass)
{
    const struct tp_pass_record *record = &pass->record;
    w->summary.pass_count++;
    open_value(w, NULL, '{');
    add_number(w, "index", (uint64_t)(pass - file->trace.passes));
    add_name(w, "name", &pass->name);
    add_text(w, "split_reason", pass->split_reason);
    ADD_FIELD(w, record, frame);
    ADD_FIELD(w, record, first_subpass);
    ADD_FIELD(w, record, subpass_count);
    ADD_FIELD(w, record, render_pass_subpass_count);
    ADD_FIELD(w, record, x);
    ADD_FIELD(w, record, y);
    ADD_FIELD(w, record, width);
    ADD_FIELD(w, record, height);
    ADD_FIELD(w, record, layer_count);
    ADD_FIELD(w, record, tile_width);
    ADD_FIELD(w, record, tile_height);
    ADD_FIELD(w, record, apron_width);
    ADD_FIELD(w, record, apron_height);
    ADD_FIELD(w, record, has_tile_shading);
    ADD_FIELD(w, record, reserved_B);
    ADD_FIELD(w, record, draw_count);
    ADD_FIELD(w, record, per_tile_draw_count);
    ADD_FIELD(w, record, dispatch_count);
    add_number(w, "tile_count", tile_count(pass));
    add_heat_map(w, "primitives", pass->primitives);
    add_heat_map(w, "fragments", pass->fragments);

    open_value(w, "attachments", '[');
    for (size_t i = 0; i < pass->attachment_count; i++)
        add_attachment(w, file, pass, &pass->attachments[i]);
    close_value(w, ']');
    open_value(w, "advice", '[');
    advise(&file->trace, pass, add_advice, w);
    close_value(w, ']');
    close_value(w, '}');
}

static void add_shader(struct writer *w, const struct finding *finding)
{
    struct listing listing = decompile(finding);
    open_value(w, "shader", '{');
    ADD_FIELD(w, &finding->record, stage);
    ADD_FIELD(w, &finding->record, word);
    ADD_FIELD(w, &finding->record, line);
    add_text(w, "instruction", finding->instruction);
    add_text(w, "file", finding->file);
    add_text(w, "source_line", finding->source_line);
    add_text(w, "glsl", listing.text.data);
    add_number(w, "glsl_line", listing.marked_line);
    close_value(w, '}');
    tp_bytes_release(&listing.text);
}

static void add_finding(struct writer *w, const struct trace *trace, const struct finding *finding)
{
    const struct tp_finding_record *record = &finding->record;
    const struct pass *pass = pass_of_finding(trace, finding);
    w->summary.finding_count++;
    open_value(w, NULL, '{');
    add_text(w, "kind", finding->kind);
    add_text(w, "vuid", finding->vuid);
    add_text(w, "message", finding->message);
    add_text(w, "advice", finding->advice);
    add_name(w, "pass", &finding->pass);
    add_name(w, "command", &finding->command);
    if (pass)
        add_number(w, "pass_index", (uint64_t)(pass - trace->passes));
    ADD_FIELD(w, record, frame);
    ADD_FIELD(w, record, count);
    ADD_FIELD(w, record, is_error);
    ADD_FIELD(w, record, tile_x);
    ADD_FIELD(w, record, tile_y);
    ADD_FIELD(w, record, tile_width);
    ADD_FIELD(w, record, tile_height);
    if (record->has_pixel) {
        begin_value(w, "pixel");
        tp_bytes_print(w->json, "{\"x\":%" PRId64 ",\"y\":%" PRId64 ",\"layer\":%" PRIu64 "}",
                       record->x, record->y, record->layer);
    }
    if (finding->module.size_B)
        add_shader(w, finding);
    close_value(w, '}');
}

static void add_trace(struct writer *w, const struct trace_file *file)
{
    const struct trace *trace = &file->trace;
    open_value(w, NULL, '{');
    add_text(w, "file", basename(file->path));
    add_text(w, "program", trace->program);
    add_text(w, "profile", trace->profile);
    add_text(w, "driver_version", trace->driver_version);
    ADD_FIELD(w, &trace->start, last_frame);
    ADD_FIELD(w, &trace->start, on_chip_B);
    ADD_FIELD(w, &trace->start, is_checked);
    ADD_FIELD(w, trace, stop_reason);
    ADD_FIELD(w, trace, is_cut);

    open_value(w, "passes", '[');
    for (size_t i = 0; i < trace->pass_count; i++) {
        uint64_t frame = trace->passes[i].record.frame;
        if (frame >= w->frames.first && frame <= w->frames.last)
            add_pass(w, file, &trace->passes[i]);
    }
    close_value(w, ']');
    open_value(w, "findings", '[');
    for (size_t i = 0; i < trace->finding_count; i++)
        add_finding(w, trace, &trace->findings[i]);
    close_value(w, ']');
    close_value(w, '}');
}

struct page_summary add_page_data(struct tp_bytes *json, const struct trace_folder *traces,
                                  struct tp_frame_range frames)
{
    struct writer w = {.json = json, .frames = frames};
    tp_bytes_print(json, "{");
    add_number(&w, "block_size", TP_TRACE_BLOCK_SIZE);
    open_value(&w, "traces", '[');
    for (size_t i = 0; i < traces->count; i++)
        add_trace(&w, &traces->files[i]);
    close_value(&w, ']');

    require_whole(&w.gallery.json);
    open_value(&w, "pictures", '[');
    tp_bytes_add(json, w.gallery.json.data, w.gallery.json.size_B);
    close_value(&w, ']');
    close_value(&w, '}');
    w.summary.omitted_picture_count = w.gallery.omitted_count;
    release_gallery(&w.gallery);
    return w.summary;
}
