#include "util/bytes.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void tp_bytes_release(struct tp_bytes *bytes)
{
    free(bytes->data);
    *bytes = (struct tp_bytes){0};
}

void *tp_bytes_grow(struct tp_bytes *bytes, size_t size_B)
{
    bytes->has_failed |= size_B > SIZE_MAX / 4 - bytes->size_B;
    if (bytes->has_failed)
        return NULL;
    size_t end_B = bytes->size_B + size_B;
    if (end_B >= bytes->capacity_B) {
        size_t capacity_B = end_B + end_B / 2 + 256;
        char *data = realloc(bytes->data, capacity_B);
        bytes->has_failed = !data;
        if (!data)
            return NULL;
        bytes->data = data;
        bytes->capacity_B = capacity_B;
    }
    bytes->data[end_B] = '\0';
    bytes->size_B = end_B;
    return bytes->data + end_B - size_B;
}

void tp_bytes_add(struct tp_bytes *bytes, const void *data, size_t size_B)
{
    void *room = tp_bytes_grow(bytes, size_B);
    if (room && size_B)
        memcpy(room, data, size_B);
}

void tp_bytes_print(struct tp_bytes *bytes, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);

    char *room = tp_bytes_grow(bytes, length);
    if (!room)
        return;
    va_start(arguments, format);
    vsnprintf(room, length + 1, format, arguments);
    va_end(arguments);
}

/* The length of the well-formed character of several bytes that starts the text, or zero. */
static size_t utf8_length(const uint8_t *text)
{
    static const uint32_t lowest[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    if (*text < 0xc0 || *text >= 0xf8)
        return 0;
    size_t length = *text < 0xe0 ? 2 : *text < 0xf0 ? 3 : 4;
    uint32_t code = *text & 0x7fu >> length;
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3f);
    }
    bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
    return code >= lowest[length] && code <= 0x10ffff && !is_surrogate ? length : 0;
}

void tp_bytes_add_json(struct tp_bytes *bytes, const char *text)
{
    tp_bytes_add(bytes, "\"", 1);
    for (const uint8_t *c = (const uint8_t *)text; c && *c;) {
        size_t length = *c < 0x80 ? 1 : utf8_length(c);
        if (!length)
            tp_bytes_print(bytes, "\\ufffd");
        else if (*c < ' ' || strchr("\"\\<>&\x7f", *c))
            tp_bytes_print(bytes, "\\u%04x", *c);
        else
            tp_bytes_add(bytes, c, length);
        c += length ? length : 1;
    }
    tp_bytes_add(bytes, "\"", 1);
}
