/* TILEPIPE_TIMEOUT: when the work that a queue is running has to stop. Shaders look at it as they
 * loop, and the tiler between pieces of work. Thread-safe, but for tp_deadline_reset(). */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

struct tp_command_name;
struct tp_shader_context;

struct tp_deadline {
    uint64_t limit_ns;
    _Atomic uint64_t end_ns; /* zero until the first check */
    _Atomic bool has_passed;

    pthread_mutex_t mutex; /* guards the rest */
    /* The command whose shader had looped longest, or else the one that it was reset for. */
    const struct tp_command_name *culprit;
    uint64_t culprit_rounds;
};

void tp_deadline_init(struct tp_deadline *deadline, uint64_t limit_ns);
void tp_deadline_finish(struct tp_deadline *deadline);

/* For the next piece of work. Its time runs from the first check, which leaves out compiling. */
void tp_deadline_reset(struct tp_deadline *deadline, const struct tp_command_name *command);

/* Reads the clock. */
bool tp_deadline_check(struct tp_deadline *deadline);

/* `deadline` is NULL without a timeout. */
static inline bool tp_is_overdue(struct tp_deadline *deadline)
{
    return deadline && tp_deadline_check(deadline);
}

/* Says which command it was, once it has passed. */
void tp_deadline_report(const struct tp_deadline *deadline);

/* For compiled code, after so many rounds of its loops. Sets `*must_stop` to 0 or 1. */
void tp_deadline_poll(const struct tp_shader_context *context, uint64_t rounds,
                      uint32_t *must_stop);
