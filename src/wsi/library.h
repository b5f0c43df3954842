/* Libraries that are loaded on first use, so that the driver runs where they are absent.
 * Thread-safe. */
#pragma once

#include <stdbool.h>

struct tp_library {
    const char *file;
    const char *const *names; /* ended by NULL */
    void *addresses;          /* a struct with one pointer for each name */
    bool was_tried, is_loaded;
};

#define TP_LIBRARY_MEMBER(name) __typeof__(name) *(name);
#define TP_LIBRARY_NAME(name) #name,

/* Defines `table`, with a pointer for each function or variable that SYMBOLS(X) lists, and
 * `table_library`, which fills it. */
#define TP_DEFINE_LIBRARY(table, file_name, SYMBOLS)                            \
    static struct {                                                             \
        SYMBOLS(TP_LIBRARY_MEMBER)                                              \
    }(table);                                                                   \
    static const char *const table##_names[] = {SYMBOLS(TP_LIBRARY_NAME) NULL}; \
    static struct tp_library table##_library = {                                \
        .file = (file_name), .names = table##_names, .addresses = &(table)}

/* False if the library or one of its symbols is missing, which is logged once. */
bool tp_library_load(struct tp_library *library);
