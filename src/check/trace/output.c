#include "check/trace/output.h"

#include "check/trace/trace.h"
#include "util/clock.h"
#include "util/files.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    /* Kept back from the limit, for the stop record and the end of the timeline. */
    ENDING_B = 64,
};

static void close_file(int *file)
{
    if (*file >= 0)
        close(*file);
    *file = -1;
}

/* After a failure the file may end inside a record, so nothing may follow. */
static bool put(struct tp_trace_output *output, int *file, const void *data, size_t size_B)
{
    if (*file >= 0 && !tp_write_all(*file, data, size_B)) {
        tp_log("the trace ends here, since it cannot be written: %s", strerror(errno));
        close_file(&output->records);
        close_file(&output->timeline);
        output->has_stopped = true;
    }
    return *file >= 0;
}

static void stop(struct tp_trace_output *output, enum tp_stop_reason reason)
{
    if (atomic_exchange(&output->has_stopped, true))
        return;
    if (reason == TP_STOP_SIZE_LIMIT)
        tp_log("the trace ends here, at the size that TILEPIPE_TRACE_LIMIT allows");
    else if (reason == TP_STOP_OUT_OF_MEMORY)
        tp_log("the trace ends here, for lack of memory");

    struct tp_records last = {0};
    tp_record_begin(&last, TP_RECORD_STOP, &(struct tp_stop_record){reason},
                    sizeof(struct tp_stop_record));
    tp_record_end(&last);
    if (!last.bytes.has_failed)
        put(output, &output->records, last.bytes.data, last.bytes.size_B);
    tp_bytes_release(&last.bytes);
    put(output, &output->timeline, "]\n", 2);
    close_file(&output->timeline);
}

static bool append(struct tp_trace_output *output, int *file, struct tp_bytes *bytes,
                   bool outlasts_stop)
{
    bool is_written = false;
    pthread_mutex_lock(&output->mutex);
    if (bytes->has_failed) {
        stop(output, TP_STOP_OUT_OF_MEMORY);
    } else if (bytes->size_B > output->room_B) {
        stop(output, TP_STOP_SIZE_LIMIT);
    } else if (outlasts_stop || !output->has_stopped) {
        output->room_B -= bytes->size_B;
        is_written = put(output, file, bytes->data, bytes->size_B);
    }
    pthread_mutex_unlock(&output->mutex);
    tp_bytes_release(bytes);
    return is_written;
}

/* Takes the first number that both names are free for. Other processes may be doing the same. */
static bool create_files(struct tp_trace_output *output, const char *folder)
{
    char records[TP_MAX_PATH_B + 64];
    char timeline[sizeof(records)];
    for (uint32_t number = 1; number; number++) {
        snprintf(records, sizeof(records), "%s/trace-%04u" TP_TRACE_SUFFIX, folder, number);
        snprintf(timeline, sizeof(timeline), "%s/trace-%04u.timeline.json", folder, number);
        output->records = tp_create_file(records);
        output->timeline = output->records < 0 ? -1 : tp_create_file(timeline);
        if (output->timeline >= 0)
            return true;

        int error = errno;
        if (output->records >= 0)
            unlink(records);
        close_file(&output->records);
        errno = error;
        if (error != EEXIST)
            break;
    }
    return false;
}

static void write_beginnings(struct tp_trace_output *output, const struct tp_settings *settings,
                             const char *driver_version)
{
    struct tp_records first = {0};
    struct tp_trace_file_header header = {.version = TP_TRACE_VERSION};
    memcpy(header.magic, TP_TRACE_MAGIC, sizeof(header.magic));
    tp_bytes_add(&first.bytes, &header, sizeof(header));
    struct tp_start_record start = {
        .first_frame = settings->traced_frames.first,
        .last_frame = settings->traced_frames.last,
        .on_chip_B = settings->profile->on_chip_B,
        .is_checked = settings->check != TP_CHECK_OFF,
    };
    tp_record_begin(&first, TP_RECORD_START, &start, sizeof(start));
    tp_record_add_text(&first, driver_version);
    tp_record_add_text(&first, program_invocation_short_name);
    tp_record_add_text(&first, settings->profile->name);
    tp_record_end(&first);
    tp_trace_output_pass(output, &first);

    /* The array form of the Trace Event Format may lack its closing bracket. */
    struct tp_bytes text = {0};
    tp_bytes_print(&text, "[{\"ph\":\"M\",\"pid\":1,\"name\":\"process_name\",\"args\":{\"name\":");
    tp_bytes_add_json(&text, program_invocation_short_name);
    tp_bytes_print(&text, "}}\n");
    append(output, &output->timeline, &text, false);
}

bool tp_trace_output_open(struct tp_trace_output *output, const struct tp_settings *settings,
                          const char *driver_version)
{
    const char *folder = settings->trace_folder;
    if (!tp_make_folders(folder) || !create_files(output, folder)) {
        tp_log("TILEPIPE_TRACE is \"%s\", but no trace can be written there: %s", folder,
               strerror(errno));
        return false;
    }
    pthread_mutex_init(&output->mutex, NULL);
    output->room_B = settings->trace_limit_B - ENDING_B;
    output->start_ns = tp_now_ns();
    write_beginnings(output, settings, driver_version);
    return true;
}

void tp_trace_output_close(struct tp_trace_output *output)
{
    stop(output, TP_STOP_CLOSED);
    close_file(&output->records);
    pthread_mutex_destroy(&output->mutex);
}

void tp_trace_output_stop(struct tp_trace_output *output, enum tp_stop_reason reason)
{
    pthread_mutex_lock(&output->mutex);
    stop(output, reason);
    pthread_mutex_unlock(&output->mutex);
}

void tp_trace_output_pass(struct tp_trace_output *output, struct tp_records *records)
{
    append(output, &output->records, &records->bytes, false);
}

bool tp_trace_output_finding(struct tp_trace_output *output, struct tp_records *records)
{
    return append(output, &output->records, &records->bytes, true);
}

/* Without floats, whose decimal point would depend on the application's locale. */
static void add_microseconds(struct tp_bytes *text, const char *key, uint64_t time_ns)
{
    tp_bytes_print(text, ",\"%s\":%" PRIu64 ".%03" PRIu64, key, time_ns / 1000, time_ns % 1000);
}

static void add_text(struct tp_bytes *text, const char *key, const char *value)
{
    if (!value)
        return;
    tp_bytes_print(text, ",\"%s\":", key);
    tp_bytes_add_json(text, value);
}

void tp_trace_output_event(struct tp_trace_output *output, const struct tp_trace_event *event)
{
    uint64_t now_ns = tp_now_ns();
    struct tp_command_name name = event->name ? *event->name : (struct tp_command_name){0};
    struct tp_bytes text = {0};
    tp_bytes_print(&text, ",{\"ph\":\"%c\",\"pid\":1,\"tid\":%d", event->start_ns ? 'X' : 'i',
                   gettid());
    add_text(&text, "cat", event->category);
    add_text(&text, "name", name.labels ? name.labels : name.object ? name.object : event->title);
    add_microseconds(&text, "ts", (event->start_ns ? event->start_ns : now_ns) - output->start_ns);
    if (event->start_ns)
        add_microseconds(&text, "dur", now_ns - event->start_ns);
    tp_bytes_print(&text, ",\"args\":{\"frame\":%" PRIu64, event->frame);
    add_text(&text, "function", name.function);
    add_text(&text, "command_buffer", name.command_buffer);
    add_text(&text, "object", name.object);
    tp_bytes_print(&text, "}}\n");
    append(output, &output->timeline, &text, false);
}
