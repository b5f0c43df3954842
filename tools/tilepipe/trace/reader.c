#include "trace/reader.h"

#include "util/limits.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum {
    MAX_TEXEL_B = 32,
    MAX_SAMPLES = 64,
    /* Deflate cannot do better, so a small file cannot ask for much memory. */
    MAX_COMPRESSION_RATIO = 1040,
};

/* One record's parts, taken in order. */
struct parts {
    struct trace *trace;
    struct span rest;
    bool is_damaged;
};

static struct span take(struct span *from, size_t size_B)
{
    struct span head = {from->data, size_B};
    from->data += size_B;
    from->size_B -= size_B;
    return head;
}

/* A part that an older writer did not know is empty. */
static struct span next_part(struct parts *parts)
{
    uint32_t size_B = 0;
    if (parts->rest.size_B >= sizeof(size_B))
        memcpy(&size_B, take(&parts->rest, sizeof(size_B)).data, sizeof(size_B));
    else
        parts->is_damaged |= parts->rest.size_B > 0;
    parts->is_damaged |= size_B > parts->rest.size_B;
    return take(&parts->rest, parts->is_damaged ? 0 : size_B);
}

static void next_numbers(struct parts *parts, void *numbers, size_t size_B)
{
    struct span part = next_part(parts);
    memset(numbers, 0, size_B);
    memcpy(numbers, part.data, TP_MIN(part.size_B, size_B));
}

static void *keep(struct trace *trace, size_t size_B)
{
    void *memory = tp_arena_alloc(&trace->arena, size_B);
    if (!memory)
        fail("out of memory");
    return memory;
}

static const char *next_text(struct parts *parts)
{
    struct span part = next_part(parts);
    char *text = memcpy(keep(parts->trace, part.size_B + 1), part.data, part.size_B);
    text[part.size_B] = '\0';
    return text;
}

static struct tp_command_name next_name(struct parts *parts, uint64_t number)
{
    struct tp_command_name name = {.function = next_text(parts), .number = (uint32_t)number};
    name.command_buffer = next_text(parts);
    name.labels = next_text(parts);
    name.object = next_text(parts);
    return name;
}

static bool is_within(uint64_t value, uint64_t lowest, uint64_t highest)
{
    return value >= lowest && value <= highest;
}

/* Each of these returns what is wrong with its record, or NULL. */

static const char *read_start(struct parts *parts)
{
    struct trace *trace = parts->trace;
    next_numbers(parts, &trace->start, sizeof(trace->start));
    trace->driver_version = next_text(parts);
    trace->program = next_text(parts);
    trace->profile = next_text(parts);
    return NULL;
}

static bool has_valid_axis(uint64_t start, uint64_t size, uint64_t tile, uint64_t apron)
{
    return start <= TP_MAX_IMAGE_SIZE && size <= TP_MAX_IMAGE_SIZE - start &&
           is_within(tile, 1, 2 * TP_MAX_IMAGE_SIZE) && tile % TP_TRACE_BLOCK_SIZE == 0 &&
           apron <= TP_MAX_IMAGE_SIZE;
}

static struct pass *last_pass(const struct trace *trace)
{
    return trace->pass_count ? &trace->passes[trace->pass_count - 1] : NULL;
}

static const char *read_pass(struct parts *parts)
{
    struct trace *trace = parts->trace;
    const struct pass *previous = last_pass(trace);
    if (previous && previous->attachment_count < previous->record.attachment_count)
        return "the pass before it lacks attachments";

    struct pass pass = {0};
    const struct tp_pass_record *r = &pass.record;
    next_numbers(parts, &pass.record, sizeof(pass.record));
    pass.name = next_name(parts, r->command_number);
    pass.split_reason = next_text(parts);
    pass.primitives = next_part(parts);
    pass.fragments = next_part(parts);
    if (!has_valid_axis(r->x, r->width, r->tile_width, r->apron_width) ||
        !has_valid_axis(r->y, r->height, r->tile_height, r->apron_height) ||
        !is_within(r->layer_count, 1, TP_MAX_LAYERS))
        return "a pass has an impossible size";
    size_t map_B = tp_trace_block_count(r->x, r->width) * tp_trace_block_count(r->y, r->height) *
                   sizeof(uint32_t);
    if (pass.primitives.size_B != map_B || pass.fragments.size_B != map_B)
        return "a heat map does not fit its pass";

    tp_bytes_add(&trace->pass_storage, &pass, sizeof(pass));
    require_whole(&trace->pass_storage);
    trace->passes = (struct pass *)trace->pass_storage.data;
    trace->pass_count++;
    return NULL;
}

size_t slice_size_B(const struct pass *pass, const struct attachment *attachment)
{
    return pass->record.width * pass->record.height * attachment->record.texel_B;
}

static size_t texels_size_B(const struct pass *pass, const struct attachment *attachment)
{
    return slice_size_B(pass, attachment) * pass->record.layer_count *
           attachment->record.sample_count;
}

static bool has_valid_texels(const struct pass *pass, const struct attachment *attachment)
{
    size_t packed_B = attachment->packed_texels.size_B;
    return is_within(attachment->record.texel_B, 1, MAX_TEXEL_B) &&
           is_within(attachment->record.sample_count, 1, MAX_SAMPLES) &&
           (packed_B ? texels_size_B(pass, attachment) <= packed_B * MAX_COMPRESSION_RATIO
                     : !attachment->record.stored_B);
}

/* Returns an array with room for one more. It doubles, since the count in the pass's record is not
 * to be trusted with memory. */
static void *with_room(struct trace *trace, void *array, size_t count, size_t element_B)
{
    if (count && !tp_is_power_of_two(count))
        return array;
    void *larger = keep(trace, (2 * count + 1) * element_B);
    return count ? memcpy(larger, array, count * element_B) : larger;
}

static const char *title_of(struct trace *trace, const struct attachment *attachment)
{
    if (!*attachment->name)
        return attachment->role;
    size_t size_B = strlen(attachment->name) + strlen(attachment->role) + sizeof("\"\" ()");
    char *title = keep(trace, size_B);
    snprintf(title, size_B, "\"%s\" (%s)", attachment->name, attachment->role);
    return title;
}

static const char *read_attachment(struct parts *parts)
{
    struct pass *pass = last_pass(parts->trace);
    if (!pass || pass->attachment_count == pass->record.attachment_count)
        return "an attachment belongs to no pass";

    struct attachment attachment;
    next_numbers(parts, &attachment.record, sizeof(attachment.record));
    attachment.role = next_text(parts);
    attachment.packed_texels = next_part(parts);
    attachment.name = next_text(parts);
    attachment.title = title_of(parts->trace, &attachment);
    if (!has_valid_texels(pass, &attachment))
        return "an attachment has an impossible size";
    pass->attachments =
        with_room(parts->trace, pass->attachments, pass->attachment_count, sizeof(attachment));
    pass->attachments[pass->attachment_count++] = attachment;
    return NULL;
}

static const char *read_output(struct parts *parts)
{
    struct pass *pass = last_pass(parts->trace);
    if (!pass)
        return "an output belongs to no pass";

    struct output output = {0};
    const struct tp_output_record *r = &output.record;
    next_numbers(parts, &output.record, sizeof(output.record));
    output.command = next_name(parts, r->command_number);
    output.pass.record = (struct tp_pass_record){.width = r->width,
                                                 .height = r->height,
                                                 .layer_count = r->layer_count,
                                                 .tile_width = pass->record.tile_width,
                                                 .tile_height = pass->record.tile_height};
    output.attachment = (struct attachment){{.format = r->format,
                                             .sample_count = r->sample_count,
                                             .texel_B = r->texel_B,
                                             .stored_B = 1},
                                            .role = "",
                                            .name = "",
                                            .title = "",
                                            .packed_texels = next_part(parts)};
    if (!is_within(r->width, 1, TP_MAX_IMAGE_SIZE) || !is_within(r->height, 1, TP_MAX_IMAGE_SIZE) ||
        !is_within(r->layer_count, 1, TP_MAX_LAYERS) ||
        !has_valid_texels(&output.pass, &output.attachment))
        return "an output has an impossible size";
    pass->outputs = with_room(parts->trace, pass->outputs, pass->output_count, sizeof(output));
    pass->outputs[pass->output_count++] = output;
    return NULL;
}

static const char *read_finding(struct parts *parts)
{
    struct trace *trace = parts->trace;
    struct finding finding = {.earlier_pass_count = trace->pass_count};
    next_numbers(parts, &finding.record, sizeof(finding.record));
    finding.kind = next_text(parts);
    finding.vuid = next_text(parts);
    finding.message = next_text(parts);
    finding.advice = next_text(parts);
    finding.pass = next_name(parts, finding.record.pass_number);
    finding.command = next_name(parts, finding.record.command_number);
    finding.instruction = next_text(parts);
    finding.file = next_text(parts);
    finding.source_line = next_text(parts);
    finding.module = next_part(parts);

    tp_bytes_add(&trace->finding_storage, &finding, sizeof(finding));
    require_whole(&trace->finding_storage);
    trace->findings = (struct finding *)trace->finding_storage.data;
    trace->finding_count++;
    return NULL;
}

static const char *read_repeats(struct parts *parts)
{
    struct tp_repeats_record repeats;
    next_numbers(parts, &repeats, sizeof(repeats));
    if (repeats.finding >= parts->trace->finding_count)
        return "a count belongs to no finding";
    parts->trace->findings[repeats.finding].record.count = repeats.count;
    return NULL;
}

static const char *read_stop(struct parts *parts)
{
    struct tp_stop_record stop;
    next_numbers(parts, &stop, sizeof(stop));
    parts->trace->stop_reason = stop.reason;
    return NULL;
}

/* Takes a record off `rest`, or all that is left if the file ends inside it. */
static const char *read_record(struct span *rest, struct trace *trace, bool is_first)
{
    static const char *(*const readers[])(struct parts *parts) = {
        [TP_RECORD_START] = read_start,           [TP_RECORD_PASS] = read_pass,
        [TP_RECORD_ATTACHMENT] = read_attachment, [TP_RECORD_FINDING] = read_finding,
        [TP_RECORD_REPEATS] = read_repeats,       [TP_RECORD_STOP] = read_stop,
        [TP_RECORD_OUTPUT] = read_output,
    };
    struct tp_trace_record_header header;
    trace->is_cut = rest->size_B < sizeof(header);
    if (trace->is_cut)
        return NULL;
    memcpy(&header, take(rest, sizeof(header)).data, sizeof(header));
    if (header.header_crc !=
        crc32(0, (const Bytef *)&header, offsetof(struct tp_trace_record_header, header_crc)))
        return "the checksum of a record's header is wrong";
    trace->is_cut = header.size_B > rest->size_B;
    if (trace->is_cut)
        return NULL;

    struct parts parts = {trace, take(rest, header.size_B), false};
    if (header.payload_crc != crc32(0, parts.rest.data, header.size_B))
        return "the checksum of a record is wrong";
    if (is_first != (header.type == TP_RECORD_START))
        return "the start record is not the first";
    /* A later release may have added the type. */
    if (header.type >= TP_ARRAY_SIZE(readers) || !readers[header.type])
        return NULL;
    const char *problem = readers[header.type](&parts);
    return parts.is_damaged ? "a part is longer than its record" : problem;
}

bool parse_trace(struct span file, struct trace *trace, struct tp_message *error)
{
    *trace = (struct trace){.driver_version = "", .program = "", .profile = ""};
    struct tp_trace_file_header header;
    if (memcmp(file.data, TP_TRACE_MAGIC, TP_MIN(file.size_B, sizeof(header.magic))) != 0) {
        tp_message_set(error, "it is not a tilepipe trace");
        return false;
    }
    trace->is_cut = file.size_B < sizeof(header);
    if (trace->is_cut)
        return true;

    struct span rest = file;
    memcpy(&header, take(&rest, sizeof(header)).data, sizeof(header));
    if (header.version > TP_TRACE_VERSION) {
        tp_message_set(error,
                       "it has format version %u, and this tilepipe reads up to version %d; open "
                       "it with a newer tilepipe",
                       header.version, TP_TRACE_VERSION);
        return false;
    }
    while (rest.size_B && !trace->is_cut) {
        size_t offset_B = file.size_B - rest.size_B;
        const char *problem = header.version ? read_record(&rest, trace, offset_B == sizeof(header))
                                             : "there is no format version 0";
        if (problem) {
            tp_message_set(error, "it is damaged at byte %zu: %s", offset_B, problem);
            return false;
        }
    }
    return true;
}

void release_trace(struct trace *trace)
{
    tp_arena_release(&trace->arena);
    tp_bytes_release(&trace->pass_storage);
    tp_bytes_release(&trace->finding_storage);
}

uint8_t *unpack_texels(const struct pass *pass, const struct attachment *attachment)
{
    struct span packed = attachment->packed_texels;
    size_t expected_B = texels_size_B(pass, attachment);
    uLongf size_B = expected_B;
    uint8_t *texels = allocate(expected_B, 1);
    if (uncompress(texels, &size_B, packed.data, packed.size_B) == Z_OK && size_B == expected_B)
        return texels;
    free(texels);
    return NULL;
}

uint32_t block_value(struct span heat_map, size_t index)
{
    uint32_t value;
    memcpy(&value, heat_map.data + index * sizeof(value), sizeof(value));
    return value;
}

static uint64_t tiles_along(uint64_t start, uint64_t size, uint64_t tile)
{
    return size ? tp_div_round_up(start + size, tile) - start / tile : 0;
}

uint64_t tile_count(const struct pass *pass)
{
    const struct tp_pass_record *r = &pass->record;
    return tiles_along(r->x, r->width, r->tile_width) *
           tiles_along(r->y, r->height, r->tile_height);
}

static bool is_named_by(const struct pass *pass, const struct finding *finding)
{
    const struct tp_command_name *a = &pass->name, *b = &finding->pass;
    return *b->function && a->number == b->number && is_same(a->function, b->function) &&
           is_same(a->object, b->object) &&
           finding->record.subpass - pass->record.first_subpass < pass->record.subpass_count;
}

const struct pass *pass_of_finding(const struct trace *trace, const struct finding *finding)
{
    /* A pass is written when it ends, so the search starts with the one after the finding. */
    const struct pass *best = NULL;
    int best_score = -1;
    for (size_t i = 0; i < trace->pass_count; i++) {
        const struct pass *pass =
            &trace->passes[(finding->earlier_pass_count + i) % trace->pass_count];
        int score = 2 * is_same(pass->name.labels, finding->pass.labels) +
                    2 * is_same(pass->name.command_buffer, finding->pass.command_buffer) +
                    (pass->record.frame == finding->record.frame);
        if (score > best_score && is_named_by(pass, finding)) {
            best = pass;
            best_score = score;
        }
    }
    return best;
}
