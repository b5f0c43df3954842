#include "support.h"

#include "commands.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
