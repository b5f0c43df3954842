#include "trace/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

static int is_trace(const struct dirent *entry)
{
    const char *suffix = strrchr(entry->d_name, '.');
    return suffix && is_same(suffix, TP_TRACE_SUFFIX);
}

static struct trace_folder list_traces(const char *path)
{
    struct dirent **entries = NULL;
    int count = scandir(path, &entries, is_trace, versionsort);
    if (count < 0 && errno != ENOTDIR)
        fail("cannot read %s: %s", path, strerror(errno));

    struct trace_folder folder = {.count = count < 0 ? 1 : (size_t)count};
    folder.files = allocate(folder.count, sizeof(*folder.files));
    if (count < 0)
        folder.files->path = format_text("%s", path);
    for (int i = 0; i < count; i++) {
        folder.files[i].path = format_text("%s/%s", path, entries[i]->d_name);
        free(entries[i]);
    }
    free(entries);
    return folder;
}

size_t count_traces(const char *folder)
{
    struct trace_folder traces = list_traces(folder);
    size_t count = traces.count;
    close_traces(&traces);
    return count;
}

static struct span map_file(const char *path)
{
    struct stat status;
    /* Opening a named pipe must not wait. */
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0 || fstat(file, &status) != 0)
        fail("cannot read %s: %s", path, strerror(errno));
    if (!S_ISREG(status.st_mode))
        fail("cannot read %s: it is not a plain file", path);

    size_t size_B = (size_t)status.st_size;
    const void *data = size_B ? mmap(NULL, size_B, PROT_READ, MAP_PRIVATE, file, 0) : "";
    if (data == MAP_FAILED)
        fail("cannot read %s: %s", path, strerror(errno));
    close(file);
    return (struct span){data, size_B};
}

struct trace_folder open_traces(const char *path)
{
    struct trace_folder folder = list_traces(path);
    for (struct trace_file *file = folder.files; file < folder.files + folder.count; file++) {
        struct tp_message error;
        file->contents = map_file(file->path);
        if (!parse_trace(file->contents, &file->trace, &error))
            fail("cannot read %s: %s", file->path, error.text);
    }
    return folder;
}

void close_traces(struct trace_folder *folder)
{
    for (struct trace_file *file = folder->files; file < folder->files + folder->count; file++) {
        release_trace(&file->trace);
        if (file->contents.size_B)
            munmap((void *)file->contents.data, file->contents.size_B);
        free(file->path);
    }
    free(folder->files);
    *folder = (struct trace_folder){0};
}

uint8_t *require_texels(const struct trace_file *file, const struct pass *pass,
                        const struct attachment *attachment)
{
    uint8_t *texels = unpack_texels(pass, attachment);
    if (!texels) {
        fail("cannot read %s: it is damaged at byte %td: a picture cannot be unpacked", file->path,
             attachment->packed_texels.data - file->contents.data);
    }
    return texels;
}
