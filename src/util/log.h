/* Messages for the user. Thread-safe. */
#pragma once

/* Why something failed, in words, for the layer that knows whom to tell. */
struct tp_message {
    char text[1024];
};

/* Writes one line to standard error, after "tilepipe: ". */
void tp_log(const char *format, ...) __attribute__((format(printf, 1, 2)));

void tp_message_set(struct tp_message *message, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
