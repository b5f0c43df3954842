/* What the rest of the process uses. */
#pragma once

#include <stdbool.h>

/* Whether the program, or a loaded library other than this one, imports a symbol whose name holds
 * that text. */
bool tp_others_import(const char *text);
