/* The traces of a folder: one for each Vulkan instance that had a device, oldest first. */
#pragma once

#include "trace/reader.h"

struct trace_file {
    char *path;
    struct span contents;
    struct trace trace;
};

struct trace_folder {
    struct trace_file *files;
    size_t count;
};

size_t count_traces(const char *folder);

/* `path` is a folder or one trace. Fails on a file that cannot be read, or is damaged. */
struct trace_folder open_traces(const char *path);
void close_traces(struct trace_folder *folder);

/* Like unpack_texels, but fails on damage. */
uint8_t *require_texels(const struct trace_file *file, const struct pass *pass,
                        const struct attachment *attachment);
