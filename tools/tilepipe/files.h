/* Whole files, and the command's temporary folder. */
#pragma once

#include "util/bytes.h"

/* Adds all that the descriptor gives. */
void read_all(int descriptor, struct tp_bytes *bytes);
/* Writes a file that did not exist. False, with nothing written, if it does. */
bool write_new_file(const char *path, const struct tp_bytes *bytes);

/* A private folder, made at the first call and removed when the command ends. */
const char *scratch_folder(void);
void remove_scratch(const char *path);
