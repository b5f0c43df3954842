#include "jit/deadline.h"

#include "check/name.h"
#include "jit/context.h"
#include "util/log.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

static uint64_t now_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

void tp_deadline_init(struct tp_deadline *deadline, uint64_t limit_ns)
{
    *deadline = (struct tp_deadline){.limit_ns = limit_ns};
    pthread_mutex_init(&deadline->mutex, NULL);
}

void tp_deadline_finish(struct tp_deadline *deadline)
{
    pthread_mutex_destroy(&deadline->mutex);
}

void tp_deadline_reset(struct tp_deadline *deadline, const struct tp_command_name *command)
{
    deadline->end_ns = 0;
    deadline->culprit = command;
}

bool tp_deadline_check(struct tp_deadline *deadline)
{
    if (deadline->has_passed)
        return true;
    uint64_t time_ns = now_ns(), end_ns = deadline->end_ns;
    if (!end_ns)
        deadline->end_ns = time_ns + deadline->limit_ns;
    else if (time_ns > end_ns)
        deadline->has_passed = true;
    return deadline->has_passed;
}

static void add_name(struct tp_message *line, const char *kind, const char *name)
{
    size_t length = strlen(line->text);
    if (name)
        snprintf(line->text + length, sizeof(line->text) - length, ", %s \"%.200s\"", kind, name);
}

void tp_deadline_report(const struct tp_deadline *deadline)
{
    const struct tp_command_name *name = deadline->culprit;
    struct tp_message line = {"a command"};
    if (name) {
        tp_message_set(&line, "%s #%u", name->function, name->number);
        add_name(&line, strstr(name->function, "Begin") ? "render pass" : "pipeline", name->object);
        add_name(&line, "labels", name->labels);
        add_name(&line, "command buffer", name->command_buffer);
    }
    tp_log("the device is lost: TILEPIPE_TIMEOUT (%g s) ran out in %s",
           (double)deadline->limit_ns / 1e9, line.text);
}

void tp_deadline_poll(const struct tp_shader_context *context, uint64_t rounds, uint32_t *must_stop)
{
    struct tp_deadline *deadline = context->deadline;
    *must_stop = tp_is_overdue(deadline);
    if (!*must_stop)
        return;
    pthread_mutex_lock(&deadline->mutex);
    if (rounds > deadline->culprit_rounds) {
        deadline->culprit = context->command;
        deadline->culprit_rounds = rounds;
    }
    pthread_mutex_unlock(&deadline->mutex);
}
