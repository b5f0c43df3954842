/* Names for recorded commands, kept only while the checker or the trace is on. */
#pragma once

#include "queue/command.h"

struct tp_command_buffer;
struct tp_label;

/* All zeros at the start of a recording, but for `is_on`. */
struct tp_naming {
    bool is_on;
    uint32_t count;
    const struct tp_label *label; /* the innermost open one */
    /* Optional: the entry point that is running, where its commands do not show which it is. */
    const char *function;
    const char *render_pass;            /* the debug name of the one that is about to begin */
    const struct tp_command_name *pass; /* NULL outside one that began in this buffer */
};

/* The name of something that happens now, without a number. It points to the debug name. */
struct tp_command_name tp_cmd_name_now(const struct tp_command_buffer *cmd, const char *function);

void tp_cmd_give_name(struct tp_command_buffer *cmd, struct tp_command *command);
