/* TILEPIPE_FINDINGS_LOG: a line for each finding, for whoever started the program. It tells them
 * what the exit status and the application's own messengers may not. */
#pragma once

#include "check/finding.h"

/* All zeros is none. */
struct tp_findings_log {
    struct tp_subscriber subscriber;
    int file;
};

/* Appends to the file. False, with a message, if that cannot be opened. */
bool tp_findings_log_open(struct tp_findings_log *log, const char *path,
                          struct tp_findings *findings);
void tp_findings_log_close(struct tp_findings_log *log);
