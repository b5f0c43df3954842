#include "support.h"

#include "commands.h"
#include "util/files.h"

#include <errno.h>
#include <ftw.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void fail(const char *format, ...)
{
    struct tp_message message;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message.text, sizeof(message.text), format, arguments);
    va_end(arguments);
    tp_log("%s", message.text);
    exit(STATUS_ERROR);
}

void *allocate(size_t count, size_t size_B)
{
    void *memory = calloc(TP_MAX(count, 1u), TP_MAX(size_B, 1u));
    if (!memory)
        fail("out of memory");
    return memory;
}

char *format_text(const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0)
        fail("out of memory");
    return text;
}

void require_whole(const struct tp_bytes *bytes)
{
    if (bytes->has_failed)
        fail("out of memory");
}

bool is_same(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

struct short_text size_text(uint64_t size_B)
{
    static const char *const units[] = {"B", "KiB", "MiB", "GiB"};
    double size = (double)size_B;
    size_t unit = 0;
    /* From here on, three digits would round to 1e+03. */
    for (; size >= 999.5 && unit + 1 < TP_ARRAY_SIZE(units); unit++)
        size /= 1024;
    struct short_text result;
    snprintf(result.text, sizeof(result.text), "%.3g %s", size, units[unit]);
    return result;
}

struct short_text printable(const char *text)
{
    struct short_text result;
    snprintf(result.text, sizeof(result.text), "%s", text);
    for (unsigned char *c = (unsigned char *)result.text; *c; c++) {
        /* U+0080 to U+009F are controls too. */
        if (c[0] == 0xc2 && c[1] >= 0x80 && c[1] < 0xa0)
            c[0] = c[1] = '?';
        if (*c < ' ' || *c == 0x7f)
            *c = '?';
    }
    return result;
}

void read_all(int descriptor, struct tp_bytes *bytes)
{
    char piece[4096];
    tp_bytes_grow(bytes, 0);
    for (ssize_t size_B; (size_B = read(descriptor, piece, sizeof(piece))) > 0;)
        tp_bytes_add(bytes, piece, (size_t)size_B);
    require_whole(bytes);
}

bool write_new_file(const char *path, const struct tp_bytes *bytes)
{
    require_whole(bytes);
    int file = tp_create_file(path);
    if (file < 0 && errno == EEXIST)
        return false;
    if (file >= 0 && tp_write_all(file, bytes->data, bytes->size_B) && close(file) == 0)
        return true;

    int error = errno;
    if (file >= 0)
        unlink(path);
    fail("cannot write %s: %s", path, strerror(error));
}

static char *scratch_path;

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    remove(path);
    return 0;
}

void remove_scratch(const char *path)
{
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

static void remove_scratch_folder(void)
{
    remove_scratch(scratch_path);
}

const char *scratch_folder(void)
{
    if (scratch_path)
        return scratch_path;
    const char *parent = getenv("TMPDIR");
    char *pattern = format_text("%s/tilepipe-XXXXXX", parent && *parent ? parent : "/tmp");
    /* Absolute, since the program may change its folder. */
    scratch_path = mkdtemp(pattern) ? realpath(pattern, NULL) : NULL;
    if (!scratch_path)
        fail("cannot make a temporary folder like %s: %s", pattern, strerror(errno));
    free(pattern);
    atexit(remove_scratch_folder);
    return scratch_path;
}
