/* Writing files without harming those that exist. Failures leave the reason in errno. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Makes a folder and its parents, where they are missing. */
bool tp_make_folders(const char *path);

/* Opens a file that did not exist, for writing. Returns its descriptor, or -1. */
int tp_create_file(const char *path);

bool tp_write_all(int descriptor, const void *data, size_t size_B);
